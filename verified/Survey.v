(** The paths that weights give in one state. Untrusted code finds them, and they are tested here.

    Distances to a target that no arc undercuts bound every walk from below. A path that meets
    the bound, and beside which every other arc exceeds it, is the only shortest one. *)

From Coq Require Import List ZArith QArith Bool Lia ZifyBool.
From Uspr Require Import Spec Instance.
Import ListNotations.
Open Scope Z_scope.

(** Nothing is assumed of a survey. Each field takes a node and then a target. *)
Record survey := {
  distance : node -> node -> Z;
  next_arc : node -> node -> option arc;
  least_delay : node -> node -> option Z;        (* over arcs with capacity; [None] if cut off *)
  route : node -> node -> list arc }.

Definition is_at_most (x : Z) (limit : option Z) : bool :=
  match limit with Some b => x <=? b | None => true end.

Lemma is_at_most_sound x limit : is_at_most x limit = true -> at_most x limit.
Proof. intros H b ->. now apply Z.leb_le. Qed.

Definition is_among (a : arc) : list arc -> bool := existsb (N.eqb a).

Lemma is_among_iff a l : is_among a l = true <-> In a l.
Proof.
  unfold is_among. rewrite existsb_exists. split.
  - intros (b & H & E). apply N.eqb_eq in E. now subst.
  - intros H. exists a. now rewrite N.eqb_refl.
Qed.

Lemma only_shortest_unique I w S s t p q :
  only_shortest I w S s t p -> only_shortest I w S s t q -> p = q.
Proof.
  intros [P HP] [Q HQ]. destruct (list_eq_dec N.eq_dec p q) as [|D]; [easy|].
  specialize (HP q Q (not_eq_sym D)). specialize (HQ p P D). lia.
Qed.

Section State.
  Variables (I : instance) (w : arc -> Z) (S : state) (h : survey).

  Definition is_up (a : arc) : bool := (a <? arc_count I)%N && negb (is_among a (down S)).

  Lemma is_up_iff a : is_up a = true <-> (a < arc_count I)%N /\ ~ In a (down S).
  Proof.
    unfold is_up. now rewrite andb_true_iff, N.ltb_lt, negb_true_iff, <- not_true_iff_false, is_among_iff.
  Qed.

  Definition slack (t : node) (a : arc) : Z := w a + distance h (to I a) t - distance h (from I a) t.

  Definition arc_agrees (t : node) (a : arc) : bool :=
    match next_arc h (from I a) t with
    | Some b => if (a =? b)%N then slack t a =? 0 else 0 <? slack t a
    | None => 0 <=? slack t a
    end.

  Definition delay_agrees (t : node) (a : arc) : bool :=
    match least_delay h (to I a) t, least_delay h (from I a) t with
    | Some after, Some before => (capacity S a <=? 0) || (before <=? delay I a + after)
    | Some _, None => capacity S a <=? 0
    | None, _ => true
    end.

  Definition target_agrees (up : list arc) (t : node) : bool :=
    forallb (arc_agrees t) up && forallb (delay_agrees t) up &&
    match least_delay h t t with Some x => x <=? 0 | None => false end.

  Definition survey_agrees : bool :=
    let up := filter is_up (ids (arc_count I)) in forallb (target_agrees up) (ids (node_count I)).

  Fixpoint follows (s t : node) (p : list arc) : bool :=
    match p with
    | [] => (s =? t)%N
    | a :: rest =>
        is_up a && (from I a =? s)%N && (0 <? capacity S a) &&
        match next_arc h s t with Some b => (a =? b)%N | None => false end && follows (to I a) t rest
    end.

  Definition routed (d : demand) (p : list arc) : bool :=
    follows (source d) (target d) p && is_at_most (total w p) (max_path_weight I).

  Definition served_intact (d : demand) : bool :=
    let p := route h (source d) (target d) in
    routed d p && is_at_most (total (delay I) p) (max_delay d) &&
    is_at_most (total (hops I) p) (max_hops d) &&
    forallb (fun q => if list_eq_dec N.eq_dec p q then true else false) (pinned d).

  Definition served_in_failure (d : demand) : bool :=
    let p := route h (source d) (target d) in
    match least_delay h (source d) (target d), failure_stretch I with
    | None, _ => match p with [] => true | _ => false end
    | Some _, None => routed d p
    | Some least, Some F =>
        routed d p && Qle_bool (inject_Z (total (delay I) p)) (F * inject_Z (least + delay_rounding I))
    end.

  Hypothesis formed : well_formed I.
  Hypothesis positive : forall a, (a < arc_count I)%N -> if lan I (from I a) then w a = 0 else 1 <= w a.
  Hypothesis agrees : survey_agrees = true.

  Lemma cycle_positive s a q : walk I S s s (a :: q) -> 0 < total w (a :: q).
  Proof.
    assert (Sum : forall p v, walk I S v s p -> 0 <= total w p /\ (lan I v = false -> p <> [] -> 0 < total w p)).
    { induction p as [|b p IH]; intros v; [easy|]. intros (B%positive & _ & <- & [W _]%IH).
      change (total w (b :: p)) with (w b + total w p). destruct (lan I (from I b)); split; easy || lia. }
    intros W. destruct (lan I s) eqn:Lan; [|now apply (Sum _ s)]. destruct W as (A & _ & <- & W).
    pose proof (wf_lans I formed a A Lan) as Router. apply positive in A. rewrite Lan in A.
    change (0 < w a + total w q). rewrite A. apply (Sum q _ W); [easy|]. intros ->. cbn in W. congruence.
  Qed.

  Section Target.
    Variable t : node.
    Hypothesis is_node : (t < node_count I)%N.

    Lemma agreement :
      (exists x, least_delay h t t = Some x /\ x <= 0) /\
      forall a, is_up a = true -> arc_agrees t a = true /\ delay_agrees t a = true.
    Proof.
      pose proof (forallb_ids _ _ agrees t is_node) as H. unfold target_agrees in H.
      rewrite !andb_true_iff, !forallb_forall in H. destruct H as [[A D] Z]. split.
      - destruct (least_delay h t t) as [x|]; [exists x; now rewrite <- Z.leb_le|easy].
      - intros a U. assert (In a (filter is_up (ids (arc_count I)))); [|auto].
        apply filter_In. split; [|easy]. apply in_ids. now apply is_up_iff in U.
    Qed.

    Lemma distance_is_least q : forall s, walk I S s t q ->
      distance h s t - distance h t t <= total w q.
    Proof.
      induction q as [|a q IH]; cbn [walk total fold_right]; intros s W; [subst; lia|].
      destruct W as (L & D & <- & W). apply IH in W. fold (total w q).
      destruct (proj2 agreement a) as [A _]; [now apply is_up_iff|]. unfold arc_agrees, slack in A.
      destruct (next_arc h (from I a) t) as [b|]; [destruct (a =? b)%N|]; lia.
    Qed.

    Lemma follows_sound p : forall s, follows s t p = true ->
      total w p = distance h s t - distance h t t /\ only_shortest I w S s t p /\
      forall a, In a p -> 0 < capacity S a.
    Proof.
      induction p as [|a p IH]; cbn [follows]; intros s F.
      - apply N.eqb_eq in F as ->. repeat split; try easy; [cbn; lia|].
        intros [|a q] W D; [easy|]. now apply (cycle_positive t).
      - rewrite !andb_true_iff, N.eqb_eq, Z.ltb_lt in F. destruct F as ((((U & <-) & C) & Next) & F).
        destruct (IH _ F) as (T & [W Only] & Caps). destruct (proj2 agreement a U) as [A _].
        unfold arc_agrees, slack in A. destruct (next_arc h (from I a) t) as [a'|] eqn:E; [|easy].
        rewrite Next in A. apply N.eqb_eq in Next as <-. apply is_up_iff in U.
        assert (W' : walk I S (from I a) t (a :: p)) by (cbn; tauto).
        assert (T' : total w (a :: p) = distance h (from I a) t - distance h t t)
          by (change (total w (a :: p)) with (w a + total w p); lia).
        split; [easy|]. split; [split; [easy|]|intros b [<-|]; auto].
        intros [|b q] Q D.
        + cbn [walk] in Q. rewrite Q in T', W'. apply cycle_positive in W'. lia.
        + destruct Q as (L & Up & From & Q). change (total w (b :: q)) with (w b + total w q).
          destruct (N.eqb_spec b a) as [->|Other].
          * assert (total w p < total w q) by (apply Only; congruence). lia.
          * destruct (proj2 agreement b) as [B _]; [now apply is_up_iff|].
            unfold arc_agrees, slack in B. rewrite From, E, (proj2 (N.eqb_neq b a) Other) in B.
            apply distance_is_least in Q. lia.
    Qed.

    Lemma least_delay_sound q : forall s, walk I S s t q -> (forall a, In a q -> 0 < capacity S a) ->
      exists x, least_delay h s t = Some x /\ x <= total (delay I) q.
    Proof.
      induction q as [|a q IH]; cbn [walk]; intros s W C; [subst; exact (proj1 agreement)|].
      destruct W as (L & D & <- & W). destruct (IH _ W) as (y & E & Y); [intros; apply C; now right|].
      destruct (proj2 agreement a) as [_ A]; [now apply is_up_iff|]. unfold delay_agrees in A.
      rewrite E in A. specialize (C a (or_introl eq_refl)).
      change (total (delay I) (a :: q)) with (delay I a + total (delay I) q).
      destruct (least_delay h (from I a) t) as [x|]; [exists x; split; [easy|]|]; lia.
    Qed.
  End Target.

  (** The limit on a path's weight, as [within_limits] states it. *)
  Definition paths_are_short : Prop := forall d p, In d (demands I) ->
    only_shortest I w S (source d) (target d) p -> usable I S d p -> at_most (total w p) (max_path_weight I).

  Lemma routed_sound d p : In d (demands I) -> routed d p = true ->
    only_shortest I w S (source d) (target d) p /\ usable I S d p /\
    forall q, only_shortest I w S (source d) (target d) q -> at_most (total w q) (max_path_weight I).
  Proof.
    intros D R. apply andb_true_iff in R as [F M].
    apply follows_sound in F as (_ & O & C); [|now apply (wf_demand I formed)].
    split; [easy|]. split; [split; [apply O|easy]|].
    intros q Q. rewrite <- (only_shortest_unique _ _ _ _ _ _ _ O Q). now apply is_at_most_sound.
  Qed.

  Lemma served_intact_sound : S = intact I -> forallb served_intact (demands I) = true ->
    routes_intact I w (route h) /\ paths_are_short.
  Proof.
    rewrite forallb_forall. unfold served_intact. intros E H. split.
    - intros d D. specialize (H d D). rewrite !andb_true_iff, forallb_forall in H.
      destruct H as (((R & Delay) & Hops) & Pins). apply routed_sound in R as (O & U & _); [|easy].
      rewrite <- E. repeat (split; [easy || now apply is_at_most_sound|]).
      intros q Q. apply Pins in Q. now destruct list_eq_dec.
    - intros d p D O _. specialize (H d D). rewrite !andb_true_iff in H.
      destruct H as (((R & _) & _) & _). now apply (routed_sound d _ D R).
  Qed.

  Lemma served_in_failure_sound : forallb served_in_failure (demands I) = true ->
    routes_failure I w S (route h) /\ paths_are_short.
  Proof.
    rewrite forallb_forall. unfold served_in_failure. intros H.
    assert (Least : forall d q, In d (demands I) -> usable I S d q ->
      exists x, least_delay h (source d) (target d) = Some x /\ x <= total (delay I) q).
    { intros d q D [W C]. apply least_delay_sound; try easy. now apply (wf_demand I formed). }
    split.
    - intros d D. specialize (H d D). specialize (fun q => Least d q D).
      destruct (least_delay h (source d) (target d)) as [x|].
      + right. destruct (failure_stretch I) as [F|] eqn:E.
        * apply andb_true_iff in H as [R B]. apply routed_sound in R as (O & U & _); [|easy].
          do 2 (split; [easy|]). intros F' q [= <-] Q. destruct (Least q Q) as (y & [= <-] & Y).
          apply Qle_bool_iff in B. apply (Qle_trans _ _ _ B). rewrite !(Qmult_comm F).
          apply Qmult_le_compat_r; [rewrite <- Zle_Qle; lia|now apply (wf_stretch I formed)].
        * apply routed_sound in H as (O & U & _); easy.
      + left. split; [now destruct route|]. intros q Q. now destruct (Least q Q).
    - intros d p D O U. specialize (H d D). destruct (Least d p D U) as (x & E & _). rewrite E in H.
      destruct (failure_stretch I); [apply andb_true_iff in H as [H _]|];
        now apply (routed_sound d _ D H).
  Qed.
End State.
