(** `drop a b` removes [a], which is parallel to [b] and no better.

    Only the lighter of the two is on a unique shortest path. Give [b] the lesser of their weights:
    the traffic of [a], if any, moves to [b], with no higher utilisation and within the same bounds. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Instance Walks Perturb Lans Carried.
Import ListNotations.
Open Scope Z_scope.

Definition timed (d : demand) : bool := if max_delay d then true else false.

Definition drop_one (I : instance) (ds : list demand) (S : state) (a b : arc) : state + objection :=
  ensure up I S a && up I S b else NoSuchArc;
  ensure (negb (a =? b) && (from I a =? from I b) && (to I a =? to I b))%N else NotParallel;
  ensure (capacity S a <=? capacity S b) && ((delay I b <=? delay I a) || negb (existsb timed ds))
    else WorseArcStays;
  inl (without [a] S).

(** Symmetric weights stay so if the reverses are treated alike. *)
Definition drop (I : instance) (ds : list demand) (S : state) (a b : arc) : state + objection :=
  match drop_one I ds S a b, symmetric I, reverse I a, reverse I b with
  | inr why, _, _, _ => inr why
  | inl T, false, _, _ | inl T, true, None, None => inl T
  | inl T, true, Some a', Some b' => drop_one I ds T a' b'
  | inl _, true, _, _ => inr OneReverse
  end.

Lemma walk_map I S T f p : (forall a, is_up I S a ->
    is_up I T (f a) /\ from I (f a) = from I a /\ to I (f a) = to I a) ->
  forall s t, walk I S s t p -> walk I T s t (map f p).
Proof.
  intros H. induction p as [|a p IH]; intros s t; [easy|]. cbn [map]. rewrite !walk_cons.
  intros ((? & -> & ->)%H & ? & ?). auto.
Qed.

(** The old arc whose weight and traffic an arc takes, and the arc that takes an old arc's place. *)
Definition older (w : arc -> Z) (a b x : arc) : arc := if (x =? b)%N && (w a <? w b) then a else x.
Definition newer (a b x : arc) : arc := if (x =? a)%N then b else x.
Definition lesser (w : arc -> Z) (a b x : arc) : Z := w (older w a b x).

Lemma lesser_eq w a b x : lesser w a b x = if (x =? b)%N then Z.min (w a) (w b) else w x.
Proof. unfold lesser, older. destruct (N.eqb_spec x b), (Z.ltb_spec (w a) (w b)); subst; cbn; lia. Qed.

Section OneArc.
  Variables (I : instance) (ds : list demand) (S T : state) (a b : arc) (w : arc -> Z).
  Hypothesis Dropped : drop_one I ds S a b = inl T.
  Notation old := (older w a b).
  Notation new := (newer a b).

  Lemma dropped : T = without [a] S /\ is_up I S a /\ is_up I S b /\ a <> b /\
    from I a = from I b /\ to I a = to I b /\ capacity S a <= capacity S b /\
    (delay I b <= delay I a \/ existsb timed ds = false).
  Proof.
    apply require_passes in Dropped as (A & (B & (C & [= <-])%require_passes)%require_passes).
    rewrite !andb_true_iff, ?orb_true_iff, ?negb_true_iff in *.
    rewrite !up_iff in A. rewrite N.eqb_neq, !N.eqb_eq in B. rewrite !Z.leb_le in C. tauto.
  Qed.

  Lemma old_arc x : is_up I T x ->
    (is_up I S (old x) /\ from I (old x) = from I x /\ to I (old x) = to I x) /\
    new (old x) = x /\ capacity S (old x) <= capacity T x.
  Proof.
    destruct dropped as (-> & ? & ? & ? & ? & ? & ? & _). rewrite up_without. unfold older, newer.
    cbn [In capacity without]. intros [? Other]. destruct (_ && _) eqn:E.
    - apply andb_true_iff in E as [->%N.eqb_eq _]. now rewrite N.eqb_refl.
    - destruct (N.eqb_spec x a); [destruct Other; auto|easy].
  Qed.

  Lemma new_arc x : is_up I S x -> is_up I T (new x) /\ from I (new x) = from I x /\ to I (new x) = to I x.
  Proof.
    destruct dropped as (-> & ? & ? & ? & ? & ? & _). rewrite up_without. unfold newer. cbn.
    destruct (N.eqb_spec x a); subst; intuition congruence.
  Qed.

  Lemma drop_serves d p : In d ds -> pinned d = [] -> serves I S w d p ->
    serves I T (lesser w a b) d (map new p) /\ forall x, In x (map new p) -> In (old x) p.
  Proof.
    intros D Free [P Cap Delay Hops _ Real].
    pose proof (walk_map _ _ _ _ _ new_arc _ _ (proj1 P)) as W.
    pose proof (fun q => walk_map I T S old q (fun x X => proj1 (old_arc x X))) as Back.
    assert (Same : map old (map new p) = p).
    { apply (shortest_le _ _ _ _ _ _ _ P (Back _ _ _ W)). rewrite !total_map. apply total_le.
      intros x _. fold (lesser w a b (new x)). rewrite lesser_eq. unfold newer.
      destruct (N.eqb_spec x a) as [->|]; [rewrite N.eqb_refl|destruct (N.eqb_spec x b) as [->|]]; lia. }
    assert (Used : forall x, In x (map new p) -> In (old x) p).
    { intros x X. rewrite <- Same. now apply in_map. }
    split; [split|easy]; [split; [easy|]|..].
    - intros q Q Other. unfold lesser. rewrite <- !(total_map w old), Same. apply P; [auto|].
      intros <-. apply Other. rewrite map_map, <- map_id at 1. apply map_ext_in.
      intros x X. symmetry. apply old_arc. eauto using walk_up.
    - intros x X. pose proof (Cap _ (Used x X)). pose proof (old_arc x (walk_up _ _ _ _ _ _ W X)). lia.
    - intros bound E. apply (Z.le_trans _ _ _) with (2 := Delay bound E).
      rewrite total_map. apply total_le. intros x _. unfold newer.
      destruct (N.eqb_spec x a) as [->|]; [|easy].
      destruct dropped as (_ & _ & _ & _ & _ & _ & _ & [|Untimed]); [easy|].
      apply not_true_iff_false in Untimed as []. apply existsb_exists. exists d. unfold timed. now rewrite E.
    - rewrite total_map, (total_ext _ (hops I)); [easy|]. intros x X. unfold hops.
      now destruct (new_arc x (walk_up _ _ _ _ _ _ (proj1 P) X)) as (_ & -> & _).
    - now rewrite Free.
    - easy.
  Qed.
End OneArc.

(** Arcs may take the weights of parallel ones, if links between routers stay symmetric. *)
Lemma borrowed_weights I S T w old : admissible I S w ->
  (forall x, is_up I T x -> is_up I S (old x) /\ from I (old x) = from I x /\ to I (old x) = to I x) ->
  (symmetric I = true -> forall x y, is_up I T x -> is_up I T y -> reverse I x = Some y ->
     (forall a b, is_up I S a -> is_up I S b -> reverse I a = Some b ->
        from I a = from I x -> to I a = to I x -> w a = w b) -> w (old x) = w (old y)) ->
  admissible I T (fun x => w (old x)).
Proof.
  intros [Range Twins] Old Links. split; [intros x (X%Range & <- & <-)%Old; exact X|].
  intros Sym x y X Y. specialize (Twins Sym). unfold twins in *. destruct (lan I (to I x)) eqn:Lan.
  - intros E. apply Old in X as (? & _ & ToX), Y as (? & _ & ToY). apply Twins; auto. now rewrite ToX, ToY, Lan.
  - intros [Router E]. apply Links; auto. intros a b A B ? From To. apply Twins; auto. now rewrite From, To, Lan.
Qed.

Section Drop.
  Variables (I : instance) (L : limit) (ds : list demand).
  Hypotheses (Paired : reverses_pair_up I) (Free : forall d, In d ds -> pinned d = []).

  Lemma drop_weights S T a b w : drop I ds S a b = inl T -> admissible I S w -> exists v old,
    admissible I T v /\
    (forall x, is_up I T x -> is_up I S (old x) /\ capacity S (old x) <= capacity T x) /\
    forall d p, In d ds -> serves I S w d p ->
      exists q, serves I T v d q /\ forall x, In x q -> In (old x) p.
  Proof.
    unfold drop. destruct (drop_one I ds S a b) as [M|] eqn:First; [|easy]. intros Rest Weights.
    pose proof (old_arc _ _ _ _ _ _ w First) as Old.
    destruct (dropped _ _ _ _ _ _ w First) as (-> & A & B & _ & From & To & _).
    assert (Cases : T = without [a] S /\ (symmetric I = true -> reverse I b = None) \/
      exists a' b', reverse I a = Some a' /\ reverse I b = Some b' /\
        drop_one I ds (without [a] S) a' b' = inl T).
    { destruct (symmetric I), (reverse I a), (reverse I b); try easy; eauto 6; left; split; congruence. }
    clear Rest. destruct Cases as [[-> Alone]|(a' & b' & RA & RB & Second)].
    - exists (lesser w a b), (older w a b). split; [|split].
      + apply (borrowed_weights I S _ w _ Weights); [apply Old|].
        intros Y x y [X _]%up_without [Z _]%up_without E Sym. specialize (Alone Y).
        change (lesser w a b x = lesser w a b y).
        destruct (Paired x y (proj1 X) E) as (_ & ? & _). rewrite !lesser_eq.
        destruct (N.eqb_spec x b), (N.eqb_spec y b); auto; congruence.
      + intros x X%Old. tauto.
      + intros d p D P. eexists. eapply drop_serves; eauto.
    - pose proof (old_arc _ _ _ _ _ _ (lesser w a b) Second) as Old'.
      destruct (dropped _ _ _ _ _ _ w Second) as (-> & [A' _]%up_without & [B' _]%up_without & _).
      exists (lesser (lesser w a b) a' b'), (fun x => older w a b (older (lesser w a b) a' b' x)).
      split; [|split].
      + apply (borrowed_weights I S _ w (fun x => older w a b (older (lesser w a b) a' b' x)) Weights).
        { intros x ((X & <- & <-) & _)%Old'. now apply Old. }
        intros _ x y [[X _]%up_without _]%up_without [[Z _]%up_without _]%up_without E Sym.
        change (lesser (lesser w a b) a' b' x = lesser (lesser w a b) a' b' y). clear Old Old'.
        destruct (Paired x y (proj1 X) E) as (_ & Back & _), (Paired a a' (proj1 A) RA) as (_ & ? & ? & ?),
          (Paired b b' (proj1 B) RB) as (_ & ? & ? & ?).
        assert (x = b \/ x = b' -> w a = w a' /\ w b = w b') as Same.
        { intros [-> | ->]; split; [| |symmetry..]; apply Sym; congruence. }
        specialize (Sym x y X Z E eq_refl eq_refl). rewrite !lesser_eq.
        destruct (N.eqb_spec x b), (N.eqb_spec y b'); try congruence;
          destruct (N.eqb_spec y b), (N.eqb_spec x b'); try congruence;
          destruct (N.eqb_spec a' b), (N.eqb_spec b' b); subst; lia.
      + intros x ((X & _) & _ & ?)%Old'. destruct (Old _ X) as ((? & _) & _ & ?). split; [easy|lia].
      + intros d p D P. destruct (drop_serves _ _ _ _ _ _ _ First d p D (Free d D) P) as [Q ?].
        destruct (drop_serves _ _ _ _ _ _ _ Second d _ D (Free d D) Q). eauto.
  Qed.

  Theorem drop_sound S T a b : drop I ds S a b = inl T -> carried I L S ds -> carried I L T ds.
  Proof.
    intros E (w & r & C).
    destruct (drop_weights _ _ _ _ w E (weights_admissible _ _ _ _ _ _ C)) as (v & old & ? & ? & Kept).
    replace ds with (filter_map Some ds) by (clear; induction ds; cbn; now f_equal).
    exists v. apply (transfer I L Some old S ds r); auto; [exact (carries_real _ _ _ _ _ _ C)|apply C|].
    intros d e D [= <-]. split; [easy|]. now apply Kept, C.
  Qed.
End Drop.
