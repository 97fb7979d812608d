(** How traffic splits in one state. Untrusted code works it out, and it is tested here.

    Under the distances of a survey, the next hops are the arcs without slack. A number on each
    node that falls along every next hop by at least the arc's delay bounds the delay of all
    shortest paths at once, and likewise their hops and their arcs without capacity. *)

From Coq Require Import List ZArith QArith Bool Lia.
From Uspr Require Import Spec SplitSpec Instance Walks Survey.
From Uspr Require Tied.
Import ListNotations.
Open Scope Z_scope.

(** Nothing is assumed of it. As in a survey, a node comes before the target. *)
Record split_survey := {
  paths : survey;
  reaches : node -> node -> bool;
  dearest : (arc -> Z) -> node -> node -> Z;     (* the most that a shortest path costs *)
  denominator : Z;
  handed : matrix -> node -> node -> Z }.

Section State.
  Variables (I : instance) (w : arc -> Z) (S : state) (h : split_survey).
  Variables (arcs nodes : list N) (out into : node -> list arc).
  Notation dist := (distance (paths h)).

  Definition next (t : node) (a : arc) : bool :=
    Survey.is_up I S a && reaches h (to I a) t && (slack I w (paths h) t a =? 0).

  Definition the_forwarding : forwarding :=
    {| parts := denominator h; is_next := next; each := fun m t v => handed h m v t;
       is_sent := fun d => if least_delay (paths h) (source d) (target d) then true else false |}.
  Notation f := the_forwarding.

  (** Exactly the nodes with a walk to the target reach it, and each of them has a next hop. *)
  Definition next_hops_agree (t : node) : bool :=
    reaches h t t && (dist t t =? 0) &&
    forallb (fun a => implb (reaches h (to I a) t && Survey.is_up I S a) (reaches h (from I a) t)) arcs &&
    forallb (fun v => implb (reaches h v t) ((0 <=? dist v t) && ((v =? t)%N || existsb (next t) (out v)))) nodes.

  Definition bounds_paths (cost : arc -> Z) (most : node -> node -> Z) : bool :=
    forallb (fun t => (0 <=? most t t) &&
      forallb (fun a => (cost a + most (to I a) t <=? most (from I a) t) || negb (next t a)) arcs) nodes.

  Fixpoint only_way (t s : node) (p : list arc) : bool :=
    match p, filter (next t) (out s) with
    | [], [] => true
    | a :: rest, [b] => (a =? b)%N && negb (s =? t)%N && only_way t (to I a) rest
    | _, _ => false
    end.

  Definition arc_flow (m : matrix) (t : node) (a : arc) : Z :=
    if next t a
    then handed h m (from I a) t * members S a *
         (if lan I (to I a) then total (fun b => Z.b2z (next t b)) (out (to I a)) else 1)
    else 0.

  Definition conserved (t : node) : bool :=
    let own := filter (fun d => (target d =? t)%N) (demands I) in
    forallb (fun m => forallb (fun v => (0 <=? handed h m v t) && ((v =? t)%N ||
      (total (arc_flow m t) (out v) =? total (arc_flow m t) (into v) +
         denominator h * total (fun d => if (source d =? v)%N && is_sent f d then volume d m else 0) own)))
      nodes) (ids (matrix_count I)).

  Definition split_rows : list (Z * Z) :=
    flat_map (fun m => map (fun a => (total (fun t => arc_flow m t a) nodes, denominator h * capacity S a)) arcs)
             (ids (matrix_count I)).

  Definition closed_arc (a : arc) : Z := if 0 <? capacity S a then 0 else 1.

  Definition state_valid (is_intact : bool) : bool :=
    let delays := dearest h (delay I) in
    let lengths := dearest h (hops I) in
    let closed := dearest h closed_arc in
    let routed s t := reaches h s t && (closed s t <=? 0) && is_at_most (dist s t) (max_path_weight I) in
    let served d := let s := source d in let t := target d in
      match least_delay (paths h) s t with
      | None => negb is_intact
      | Some least => routed s t &&
        if is_intact
        then is_at_most (delays s t) (max_delay d) && is_at_most (lengths s t) (max_hops d) &&
             forallb (only_way t s) (pinned d)
        else match failure_stretch I with
             | Some F => Qle_bool (inject_Z (delays s t)) (F * inject_Z (least + delay_rounding I))
             | None => true
             end
      end in
    survey_agrees I w S (paths h) && forallb next_hops_agree nodes && (0 <? denominator h) &&
    forallb conserved nodes && bounds_paths (delay I) delays && bounds_paths (hops I) lengths &&
    bounds_paths closed_arc closed && forallb served (demands I).

  Hypotheses (Formed : well_formed I)
    (Positive : forall a, (a < arc_count I)%N -> if lan I (from I a) then w a = 0 else 1 <= w a)
    (Arcs : arcs = ids (arc_count I)) (Nodes : nodes = ids (node_count I))
    (Out : forall v, out v = arcs_with I (from I) v) (Into : forall v, into v = arcs_with I (to I) v).

  Lemma in_out v a : In a (out v) <-> (a < arc_count I)%N /\ from I a = v.
  Proof. rewrite Out. apply Tied.in_arcs_with. Qed.

  Lemma next_iff t a : next t a = true <->
    Walks.is_up I S a /\ reaches h (to I a) t = true /\ w a + dist (to I a) t = dist (from I a) t.
  Proof. unfold next, slack, Walks.is_up. rewrite !andb_true_iff, is_up_iff, Z.eqb_eq. intuition lia. Qed.

  Lemma arc_flow_eq m t a : flow I S f m t a = arc_flow m t a.
  Proof. unfold arc_flow. now rewrite Out. Qed.

  Section Target.
    Variable t : node.
    Hypotheses (T : (t < node_count I)%N) (Agrees : survey_agrees I w S (paths h) = true)
      (Hops : next_hops_agree t = true).

    Lemma tested : reaches h t t = true /\ dist t t = 0 /\
      (forall a, Walks.is_up I S a -> reaches h (to I a) t = true -> reaches h (from I a) t = true) /\
      forall v, (v < node_count I)%N -> reaches h v t = true ->
        0 <= dist v t /\ (v = t \/ exists a, In a (out v) /\ next t a = true).
    Proof.
      unfold next_hops_agree in Hops. rewrite !andb_true_iff, Z.eqb_eq, Arcs, Nodes in Hops.
      destruct Hops as [[[? ?] Closed] Ways]. do 2 (split; [easy|]). split.
      - intros a A R. pose proof (forallb_ids _ _ Closed a (proj1 A)) as X. cbn beta in X.
        now rewrite R, (proj2 (is_up_iff I S a) A) in X.
      - intros v V%(forallb_ids _ _ Ways) R. rewrite R in V. cbn [implb] in V.
        now rewrite andb_true_iff, orb_true_iff, Z.leb_le, N.eqb_eq, existsb_exists in V.
    Qed.

    Lemma at_least s p : walk I S s t p -> dist s t <= total w p.
    Proof.
      intros W. enough (dist s t - dist t t <= total w p) by (destruct tested as (_ & ? & _); lia).
      eapply distance_is_least; eauto.
    Qed.

    Lemma walk_reaches p : forall s, walk I S s t p -> reaches h s t = true.
    Proof.
      destruct tested as (? & _ & Closed & _). induction p as [|a p IH]; intros s; [now intros ->|].
      intros (A & <- & W)%walk_cons. auto.
    Qed.

    (** A next hop lowers the distance, or leaves a LAN for a router. *)
    Lemma distance_met s : (s < node_count I)%N -> reaches h s t = true ->
      exists p, walk I S s t p /\ total w p = dist s t.
    Proof.
      destruct tested as (_ & Zero & _ & Ways).
      induction s as [s IH] using (well_founded_ind (well_founded_ltof _
        (fun v => Z.to_nat (2 * dist v t + Z.b2z (lan I v))))).
      intros V R. destruct (Ways s V R) as [? [->|(a & [L <-]%in_out & (A & Next & Tight)%next_iff)]].
      - exists []. now rewrite Zero.
      - destruct (wf_ends I Formed a L) as (_ & To & _). destruct (IH (to I a)) as (p & W & Sum); auto.
        + pose proof (Positive a L). pose proof (wf_lans I Formed a L). destruct (Ways _ To Next) as [? _].
          unfold ltof. clear IH Ways Hops Agrees. destruct (lan I (from I a)), (lan I (to I a)); cbn [Z.b2z]; lia.
        + exists (a :: p). rewrite walk_cons, total_cons, Sum. auto.
    Qed.

    Lemma shortest_iff s p : (s < node_count I)%N ->
      shortest I w S s t p <-> walk I S s t p /\ total w p = dist s t.
    Proof.
      intros V. split; intros [W H]; (split; [easy|]).
      - destruct (distance_met s V (walk_reaches _ _ W)) as (q & Q%H & ?). apply at_least in W. lia.
      - intros q Q%at_least. lia.
    Qed.

    Lemma along_next p : forall s, walk I S s t p -> total w p = dist s t -> forall a, In a p -> next t a = true.
    Proof.
      induction p as [|b p IH]; [easy|]. intros s (B & <- & W)%walk_cons. rewrite total_cons. intros Sum.
      destruct (wf_ends I Formed b (proj1 B)) as (_ & To & _).
      destruct (distance_met _ To (walk_reaches _ _ W)) as (q & Q & Met).
      assert (dist (from I b) t <= w b + total w q) by (apply (at_least _ (b :: q)); now apply walk_cons).
      pose proof (at_least _ _ W). intros a [<-|A]; [|apply (IH _ W); [lia|easy]].
      apply next_iff. split; [easy|]. split; [now apply (walk_reaches p)|lia].
    Qed.

    Lemma next_is_shortest a : next t a = true <-> exists p, shortest I w S (from I a) t (a :: p).
    Proof.
      split.
      - intros (A & R & Tight)%next_iff. destruct (wf_ends I Formed a (proj1 A)) as (From & To & _).
        destruct (distance_met _ To R) as (p & W & Sum). exists p.
        apply shortest_iff; [easy|]. rewrite walk_cons, total_cons, Sum. auto.
      - intros (p & P). destruct (wf_ends I Formed a (proj1 (proj1 P))) as (From & _).
        apply shortest_iff in P as [W Sum]; [|easy]. apply (along_next _ _ W Sum). now left.
    Qed.

    Lemma bounded cost most p : bounds_paths cost most = true -> forall s, walk I S s t p ->
      (forall a, In a p -> next t a = true) -> total cost p <= most s t.
    Proof.
      unfold bounds_paths. rewrite Arcs, Nodes. intros Test.
      destruct (proj1 (andb_true_iff _ _) (forallb_ids _ _ Test t T)) as [End%Z.leb_le Falls].
      induction p as [|a p IH]; intros s; [now intros ->|]. intros (A%(forallb_ids _ _ Falls) & _ & <- & W) Next.
      rewrite (Next a), orb_false_r, Z.leb_le in A by now left. rewrite total_cons, <- A.
      apply Z.add_le_mono_l, IH; auto with datatypes.
    Qed.

    Lemma only_way_sound p : forall s q, only_way t s q = true -> walk I S s t p ->
      (forall a, In a p -> next t a = true) -> p = q.
    Proof.
      induction p as [|a p IH]; intros s q Only W Next.
      - cbn in W. subst s. destruct q; [easy|]. cbn [only_way] in Only.
        rewrite N.eqb_refl in Only. destruct (filter _ _) as [|? [|]]; try easy. now rewrite andb_false_r in Only.
      - destruct W as (A & _ & From & W).
        assert (L : In a (filter (next t) (out s))) by (rewrite filter_In, in_out; auto with datatypes).
        destruct q as [|b q]; cbn [only_way] in Only; destruct (filter _ _) as [|c [|]]; try easy.
        destruct L as [->|[]]. rewrite !andb_true_iff, N.eqb_eq in Only. destruct Only as [[-> _] Only].
        f_equal. apply (IH _ _ Only W). auto with datatypes.
    Qed.
  End Target.

  Theorem state_valid_sound is_intact : state_valid is_intact = true ->
    forwards I w S f /\ (is_intact = true -> S = intact I -> splits_intact I w f) /\
    (is_intact = false -> splits_failure I w S f) /\
    forall d p, In d (demands I) -> shortest I w S (source d) (target d) p -> usable I S d p ->
      at_most (total w p) (max_path_weight I).
  Proof.
    unfold state_valid. cbv zeta. rewrite !andb_true_iff, Z.ltb_lt.
    intros (((((((Agrees & Hops) & Parts) & Conserved) & Delays) & Lengths) & Closed) & Served).
    rewrite Nodes in Hops, Conserved. pose proof (forallb_ids _ _ Hops) as Hop. rewrite forallb_forall in Served.
    assert (Paths : forall d p, In d (demands I) -> shortest I w S (source d) (target d) p ->
      total w p = dist (source d) (target d) /\
      (forall cost most, bounds_paths cost most = true -> total cost p <= most (source d) (target d)) /\
      forall q, only_way (target d) (source d) q = true -> p = q).
    { intros d p (V & T & _)%(wf_demand I Formed) P. apply (shortest_iff _ T Agrees (Hop _ T) _ _ V) in P as [W Sum].
      pose proof (along_next _ T Agrees (Hop _ T) _ _ W Sum) as Next. split; [easy|].
      split; intros; [eapply bounded|eapply only_way_sound]; eauto. }
    assert (Routed : forall d (good : list arc -> Prop), In d (demands I) -> reaches h (source d) (target d) = true ->
      (dearest h closed_arc (source d) (target d) <=? 0) = true ->
      (forall p, shortest I w S (source d) (target d) p -> good p) -> all_paths I w S d good).
    { intros d good D R Open%Z.leb_le Good. destruct (wf_demand I Formed d D) as (V & T & _). split.
      - destruct (distance_met _ T (Hop _ T) _ V R) as (p & P). exists p. apply shortest_iff; auto.
      - intros p P. split; [split; [apply P|]|auto]. intros a A. destruct (Paths d p D P) as (_ & Bound & _).
        specialize (Bound _ _ Closed). apply (total_member closed_arc) in A.
        + unfold closed_arc at 1 in A. destruct (Z.ltb_spec 0 (capacity S a)); [easy|]. clear - A Bound Open. lia.
        + intros b _. unfold closed_arc. now destruct (0 <? capacity S b). }
    assert (Least : forall d q, In d (demands I) -> usable I S d q ->
      exists x, least_delay (paths h) (source d) (target d) = Some x /\ x <= total (delay I) q).
    { intros d q (_ & T & _)%(wf_demand I Formed) [W C]. eapply least_delay_sound; eauto. }
    split; [split; [easy|..]|split; [|split]].
    - intros t a T. apply next_is_shortest; auto.
    - intros m t v M T%(forallb_ids _ _ Conserved) V. apply (forallb_ids _ _ T) in M. rewrite Nodes in M.
      apply (forallb_ids _ _ M) in V. rewrite andb_true_iff, orb_true_iff, Z.leb_le, N.eqb_eq, Z.eqb_eq in V.
      rewrite <- Out, <- Into, !(total_ext (flow I S f m t) (arc_flow m t)) by (intros; apply arc_flow_eq).
      destruct V as [? [|]]; now split.
    - intros -> E d D. specialize (Served d D). cbn [is_sent f]. destruct (least_delay _ _ _); [|easy].
      rewrite !andb_true_iff, forallb_forall in Served.
      destruct Served as [[[R Open] _] [[Delay%is_at_most_sound Length%is_at_most_sound] Pins]].
      split; [easy|]. rewrite <- E. apply Routed; auto. intros p (_ & Bound & Only)%(Paths d p D).
      repeat split; [intros b B; rewrite (Bound _ _ Delays)|intros b B; rewrite (Bound _ _ Lengths)|]; auto.
    - intros -> d D. specialize (Served d D). specialize (fun q => Least d q D). cbn [is_sent f].
      destruct (least_delay _ _ _) as [x|]; [|now intros q (? & [=] & _)%Least].
      rewrite !andb_true_iff in Served. destruct Served as [[[R Open] _] Stretch]. apply Routed; auto.
      intros p (_ & Bound & _)%(Paths d p D) F q E (y & [= <-] & Y)%Least. rewrite E in Stretch.
      apply Qle_bool_iff in Stretch. specialize (Bound _ _ Delays). rewrite Zle_Qle in Bound.
      apply (Qle_trans _ _ _ Bound), (Qle_trans _ _ _ Stretch). rewrite !(Qmult_comm F).
      apply Qmult_le_compat_r; [rewrite <- Zle_Qle; now apply Z.add_le_mono_r|now apply (wf_stretch I Formed)].
    - intros d p D [-> _]%(Paths d p D) (x & E & _)%(Least d p D). specialize (Served d D).
      rewrite E, !andb_true_iff in Served. now apply is_at_most_sound.
  Qed.

  Lemma split_rows_fit U : (forall row, In row split_rows ->
    (inject_Z (fst row) <= U * inject_Z (snd row))%Q) -> split_fits I S f U.
  Proof.
    intros H m a M%in_ids A%in_ids. rewrite Tied.upto_ids, <- Nodes.
    rewrite (total_ext _ (fun t => arc_flow m t a)) by (intros; apply arc_flow_eq).
    apply (H (_, _)), in_flat_map. exists m. split; [easy|]. apply in_map_iff. exists a. now rewrite Arcs.
  Qed.
End State.
