(** Sums, walks and shortest paths. *)

From Coq Require Import List ZArith Bool Lia Permutation.
From Uspr Require Import Spec Instance.
Import ListNotations.
Open Scope Z_scope.

Lemma total_cons {A} (f : A -> Z) x l : total f (x :: l) = f x + total f l.
Proof. reflexivity. Qed.

Section Sums.
  Context {A : Type}.
  Implicit Types (f g : A -> Z) (l : list A).

  Lemma total_app f l k : total f (l ++ k) = total f l + total f k.
  Proof. induction l; cbn [app]; rewrite ?total_cons; [cbn|]; lia. Qed.

  Lemma total_le f g l : (forall x, In x l -> f x <= g x) -> total f l <= total g l.
  Proof.
    induction l as [|x l IH]; intros H; [easy|]. rewrite !total_cons.
    apply Z.add_le_mono; auto with datatypes.
  Qed.

  Lemma total_ext f g l : (forall x, In x l -> f x = g x) -> total f l = total g l.
  Proof. intros H. apply Z.le_antisymm; apply total_le; intros x L; rewrite (H x L); lia. Qed.

  Lemma total_nonneg f l : (forall x, In x l -> 0 <= f x) -> 0 <= total f l.
  Proof.
    induction l as [|x l IH]; intros H; [easy|]. rewrite total_cons.
    apply Z.add_nonneg_nonneg; auto with datatypes.
  Qed.

  Lemma total_zero f l : (forall x, In x l -> f x = 0) -> total f l = 0.
  Proof. intros H. rewrite (total_ext _ _ _ H). clear H. now induction l. Qed.

  Lemma total_add f g l : total (fun x => f x + g x) l = total f l + total g l.
  Proof. induction l; rewrite ?total_cons; [cbn|]; lia. Qed.

  Lemma total_scale c f l : total (fun x => c * f x) l = c * total f l.
  Proof. induction l; rewrite ?total_cons; [cbn|]; lia. Qed.

  Lemma total_perm f l k : Permutation l k -> total f l = total f k.
  Proof. induction 1; rewrite ?total_cons; lia. Qed.

  Lemma total_incl f l : NoDup l -> forall k, incl l k -> (forall x, In x k -> 0 <= f x) ->
    total f l <= total f k.
  Proof.
    induction 1 as [|x l New _ IH]; intros k Sub Pos; [now apply total_nonneg|].
    destruct (in_split x k) as (k1 & k2 & ->); [auto with datatypes|].
    enough (total f l <= total f (k1 ++ k2)) by (rewrite total_app, !total_cons in *; lia).
    apply IH.
    - intros y L. specialize (Sub y (or_intror L)). rewrite in_app_iff in *. cbn in Sub.
      intuition congruence.
    - intros y L. apply Pos. rewrite in_app_iff in *. cbn. tauto.
  Qed.

  Lemma total_member f l x : In x l -> (forall y, In y l -> 0 <= f y) -> f x <= total f l.
  Proof.
    intros L Pos. rewrite <- (Z.add_0_r (f x)). apply (total_incl f [x]); auto.
    - repeat constructor. easy.
    - now intros y [<-|[]].
  Qed.

  Lemma total_divide c f l : (forall x, In x l -> (c | f x)) -> (c | total f l).
  Proof.
    induction l as [|x l IH]; intros H; [apply Z.divide_0_r|].
    apply Z.divide_add_r; auto with datatypes.
  Qed.

  Lemma total_map {B} f (h : B -> A) k : total f (map h k) = total (fun x => f (h x)) k.
  Proof. induction k; cbn [map]; rewrite ?total_cons; [cbn|]; lia. Qed.

  Lemma total_flat_map {B} f (h : B -> list A) k :
    total f (flat_map h k) = total (fun x => total f (h x)) k.
  Proof. induction k; cbn [flat_map]; rewrite ?total_app, ?total_cons; [cbn|]; lia. Qed.

  Lemma total_filter f (test : A -> bool) l :
    total f (filter test l) = total (fun x => if test x then f x else 0) l.
  Proof. induction l as [|x l IH]; [easy|]. cbn [filter]. rewrite total_cons, <- IH. now destruct (test x). Qed.

  Lemma least_member f (first : A) l :
    { x | In x (first :: l) /\ forall y, In y (first :: l) -> f x <= f y }.
  Proof.
    revert first. induction l as [|next l IH]; intros first.
    - exists first. split; [now left|]. now intros y [<-|[]].
    - destruct (IH next) as (x & L & Least). destruct (Z_le_gt_dec (f first) (f x)).
      + exists first. split; [now left|]. intros y [<-|M%Least]; lia.
      + exists x. split; [now right|]. intros y [<-|M%Least]; lia.
  Qed.
End Sums.

Section Walks.
  Variables (I : instance) (S : state).
  Notation walk := (walk I S).

  Definition is_up (a : arc) : Prop := (a < arc_count I)%N /\ ~ In a (down S).
  Definition up (a : arc) : bool := (a <? arc_count I)%N && negb (existsb (N.eqb a) (down S)).

  Lemma up_iff a : up a = true <-> is_up a.
  Proof.
    unfold up, is_up. rewrite andb_true_iff, N.ltb_lt, negb_true_iff, <- not_true_iff_false.
    rewrite existsb_exists. apply and_iff_compat_l, not_iff_compat. split.
    - now intros (b & L & ->%N.eqb_eq).
    - exists a. now rewrite N.eqb_refl.
  Qed.

  Lemma walk_cons s t a p : walk s t (a :: p) <-> is_up a /\ from I a = s /\ walk (to I a) t p.
  Proof. unfold is_up. cbn. tauto. Qed.

  Lemma walk_app p q : forall s t, walk s t (p ++ q) <-> exists v, walk s v p /\ walk v t q.
  Proof.
    induction p as [|a p IH]; intros s t; cbn.
    - split; [eauto|now intros (v & -> & H)].
    - rewrite IH. firstorder.
  Qed.

  Lemma walk_join s v t p q : walk s v p -> walk v t q -> walk s t (p ++ q).
  Proof. rewrite walk_app. eauto. Qed.

  Lemma walk_end p : forall s t t', walk s t p -> walk s t' p -> t = t'.
  Proof. induction p; cbn; intros s t t'; [congruence|]. intuition eauto. Qed.

  Lemma walk_up p : forall s t a, walk s t p -> In a p -> is_up a.
  Proof.
    induction p as [|b p IH]; [easy|]. intros s t a (Up & _ & W)%walk_cons [<-|L]; eauto.
  Qed.

  (** Tests a walk, given a test for its arcs. *)
  Fixpoint is_walk (allowed : arc -> bool) (s t : node) (p : list arc) : bool :=
    match p with
    | [] => (s =? t)%N
    | a :: rest => allowed a && (from I a =? s)%N && is_walk allowed (to I a) t rest
    end.

  Lemma is_walk_iff allowed t p : (forall a, allowed a = true <-> is_up a) ->
    forall s, is_walk allowed s t p = true <-> walk s t p.
  Proof.
    intros H. induction p as [|a p IH]; intros s; [apply N.eqb_eq|].
    rewrite walk_cons. cbn. rewrite !andb_true_iff, H, N.eqb_eq, IH. tauto.
  Qed.

  (** * Simple paths *)

  Definition visited (s : node) (p : list arc) : list node := s :: map (to I) p.
  Definition simple (s : node) (p : list arc) : Prop := NoDup (visited s p).

  Lemma walk_split p : forall s t v, walk s t p -> In v (visited s p) ->
    exists p1 p2, p = p1 ++ p2 /\ walk s v p1 /\ walk v t p2.
  Proof.
    induction p as [|a p IH]; intros s t v W [<-|L]; try (now exists [], (a :: p)); try easy.
    - now exists [], [].
    - destruct W as (? & ? & ? & W), (IH _ _ _ W L) as (p1 & p2 & -> & ? & ?).
      now exists (a :: p1), p2.
  Qed.

  Lemma from_visited p : forall s t a, walk s t p -> In a p -> In (from I a) (visited s p).
  Proof.
    induction p as [|b p IH]; [easy|]. intros s t a (_ & _ & E & W) [<-|L]; [now left|].
    right. exact (IH _ _ _ W L).
  Qed.

  Lemma simple_arcs s p : simple s p -> NoDup p.
  Proof. intros [_ H]%NoDup_cons_iff. exact (NoDup_map_inv _ _ H). Qed.

  Lemma simple_or_cycle p : forall s t, walk s t p ->
    simple s p \/ exists p1 a c p2, p = p1 ++ (a :: c) ++ p2 /\ walk s t (p1 ++ p2).
  Proof.
    induction p as [|a p IH]; intros s t W; [left; now repeat constructor|].
    destruct W as (? & ? & ? & W), (in_dec N.eq_dec s (visited (to I a) p)) as [L|New].
    - destruct (walk_split _ _ _ _ W L) as (c & p2 & -> & _ & ?). right. now exists [], a, c, p2.
    - destruct (IH _ _ W) as [?|(p1 & b & c & p2 & -> & ?)]; [left; now constructor|].
      right. now exists (a :: p1), b, c, p2.
  Qed.

  (** * Shortest paths *)

  Variable w : arc -> Z.
  Notation only_shortest := (only_shortest I w S).

  Lemma shortest_le s t p q : only_shortest s t p -> walk s t q -> total w q <= total w p -> q = p.
  Proof.
    intros [_ H] W L. destruct (list_eq_dec N.eq_dec q p) as [|Other]; [easy|].
    specialize (H q W Other). lia.
  Qed.

  Lemma shortest_unique s t p q : only_shortest s t p -> only_shortest s t q -> p = q.
  Proof.
    intros P Q. destruct (Z.le_ge_cases (total w p) (total w q)) as [L|L].
    - exact (shortest_le _ _ _ _ Q (proj1 P) L).
    - symmetry. exact (shortest_le _ _ _ _ P (proj1 Q) L).
  Qed.

  Lemma shortest_prefix s v t p q : only_shortest s t (p ++ q) -> walk s v p -> only_shortest s v p.
  Proof.
    intros [(u & P & Q)%walk_app H] W. rewrite (walk_end _ _ _ _ P W) in Q. split; [easy|].
    intros o O Other. specialize (H _ (walk_join _ _ _ _ _ O Q)). rewrite !total_app in H.
    enough (o ++ q <> p ++ q) as X%H by lia. now intros ?%app_inv_tail.
  Qed.

  Lemma shortest_suffix s v t p q : only_shortest s t (p ++ q) -> walk s v p -> only_shortest v t q.
  Proof.
    intros [(u & P & Q)%walk_app H] W. rewrite (walk_end _ _ _ _ P W) in Q. split; [easy|].
    intros o O Other. specialize (H _ (walk_join _ _ _ _ _ W O)). rewrite !total_app in H.
    enough (p ++ o <> p ++ q) as X%H by lia. now intros ?%app_inv_head.
  Qed.

  Hypothesis not_negative : forall a, is_up a -> 0 <= w a.

  Lemma walk_nonneg s t p : walk s t p -> 0 <= total w p.
  Proof. intros W. apply total_nonneg. eauto using walk_up. Qed.

  (** A walk that is not simple has a cycle that can be left out. *)
  Lemma simple_or_shorter s t p : walk s t p -> simple s p \/
    exists q a, walk s t q /\ (length q < length p)%nat /\ is_up a /\ total w q + w a <= total w p.
  Proof.
    intros W. destruct (simple_or_cycle _ _ _ W) as [|(p1 & a & c & p2 & -> & Q)]; [now left|].
    assert (Up : forall b, In b (a :: c) -> is_up b).
    { intros b L. apply (walk_up _ _ _ _ W). rewrite !in_app_iff. tauto. }
    assert (0 <= total w c) by (apply total_nonneg; auto with datatypes).
    right. exists (p1 ++ p2), a. rewrite !app_length, !total_app, total_cons. cbn [length].
    split; [easy|]. split; [lia|]. split; [auto with datatypes|lia].
  Qed.

  Lemma shortest_simple s t p : only_shortest s t p -> simple s p.
  Proof.
    intros P. destruct (simple_or_shorter _ _ _ (proj1 P)) as [|(q & a & Q & L & Up & Le)]; [easy|].
    apply not_negative in Up. rewrite (shortest_le _ _ _ _ P Q) in L; lia.
  Qed.

  Lemma simplify s t p : walk s t p -> exists q, walk s t q /\ simple s q /\ total w q <= total w p.
  Proof.
    induction p as [p IH] using (well_founded_ind (well_founded_ltof _ (@length _))). intros W.
    destruct (simple_or_shorter _ _ _ W) as [|(q & a & Q & L & Up%not_negative & Le)].
    - now exists p.
    - destruct (IH q L Q) as (o & ? & ? & ?). exists o. repeat split; auto; lia.
  Qed.

  (** All lists of at most [n] arcs. It serves proofs only, and is never run. *)
  Fixpoint arc_lists (n : nat) : list (list arc) :=
    [] :: match n with
          | O => []
          | Datatypes.S k => flat_map (fun a => map (cons a) (arc_lists k)) (ids (arc_count I))
          end.

  Lemma in_arc_lists p : forall n, (length p <= n)%nat -> incl p (ids (arc_count I)) ->
    In p (arc_lists n).
  Proof.
    induction p as [|a p IH]; intros [|n] L Sub; try (now left); try easy.
    apply incl_cons_inv in Sub as [? ?]. right. apply in_flat_map. exists a. split; [easy|].
    apply in_map, IH; auto with arith.
  Qed.

  Lemma walk_ids s t p : walk s t p -> incl p (ids (arc_count I)).
  Proof. intros W a L. now apply in_ids, (walk_up _ _ _ _ W). Qed.

  Lemma least_walk s t : { p | (p = [] \/ walk s t p) /\
    forall q, walk s t q -> walk s t p /\ total w p <= total w q }.
  Proof.
    set (all := filter (is_walk up s t) (arc_lists (length (ids (arc_count I))))).
    assert (Walk : forall p, In p all -> walk s t p).
    { intros p [_ H]%filter_In. now apply (is_walk_iff _ _ _ up_iff). }
    assert (Cover : forall q, walk s t q -> exists p, In p all /\ total w p <= total w q).
    { intros q (p & W & Simple%simple_arcs & L)%simplify. exists p. split; [|easy].
      apply filter_In. split; [|now apply (is_walk_iff _ _ _ up_iff)].
      apply in_arc_lists; [apply NoDup_incl_length|]; eauto using walk_ids. }
    destruct all as [|first rest].
    - exists []. split; [now left|]. now intros q (p & [] & _)%Cover.
    - destruct (least_member (total w) first rest) as (p & W%Walk & Least). exists p.
      split; [now right|]. intros q (o & L%Least & ?)%Cover. split; [easy|lia].
  Qed.

  (** One function names every unique shortest path. *)
  Lemma some_routing : exists r, forall s t p, only_shortest s t p -> r s t = p.
  Proof.
    exists (fun s t => proj1_sig (least_walk s t)). intros s t p P.
    destruct (least_walk s t) as (q & ? & Least). cbn. destruct (Least p (proj1 P)).
    now apply (shortest_le s t).
  Qed.
End Walks.
