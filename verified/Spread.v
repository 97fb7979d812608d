(** What stays true under `failure` and `fold` where ties are split: every shortest path of a demand
    is one that it may take, and at any prices the traffic pays at most [X] times the priced capacity. *)

From Coq Require Import List ZArith QArith Qround Bool Lia.
From Uspr Require Import Spec SplitSpec Instance Walks Counting Lans Carried States Tied.
Import ListNotations.
Open Scope Z_scope.

Lemma total_by_key {A} (key : A -> N) g l n : (forall x, In x l -> (key x < n)%N) ->
  total (fun v => total (g v) (filter (fun x => (key x =? v)%N) l)) (ids n) = total (fun x => g (key x) x) l.
Proof.
  intros Range. rewrite (total_ext _ _ _ (fun v _ => total_selected _ _ _)), total_swap.
  apply total_ext. intros x X%Range%in_ids%among_iff.
  rewrite <- (Z.mul_1_r (g _ x)). change 1 with (bit true). rewrite <- X, among_count, <- total_scale.
  - apply total_ext. intros v _. destruct (N.eqb_spec (key x) v) as [->|]; cbn [bit]; lia.
  - rewrite ids_seq. apply FinFun.Injective_map_NoDup; [exact Nnat.Nat2N.inj|apply seq_NoDup].
Qed.

Section Spread.
  Variables (I : instance) (w : arc -> Z).
  Notation matrices := (ids (matrix_count I)).

  Record may_take (S : state) (d : demand) (p : list arc) : Prop := {
    all_open : forall a, In a p -> 0 < capacity S a;
    within_delay : at_most (total (delay I) p) (max_delay d);
    within_hops : at_most (total (hops I) p) (max_hops d);
    as_pinned : forall q, In q (pinned d) -> p = q }.

  Record is_served (S : state) (d : demand) : Prop := {
    volumes_real : forall m, (m < matrix_count I)%N -> 0 <= volume d m;
    one_path : exists p, shortest I w S (source d) (target d) p;
    every_path : forall p, shortest I w S (source d) (target d) p -> may_take S d p }.

  Definition room (S : state) (price : matrix -> arc -> Z) : Z :=
    total (fun m => total (fun a => price m a * capacity S a) (filter (up I S) (ids (arc_count I)))) matrices.

  Definition worth (E : matrix -> node -> node -> Z) (d : demand) : Z :=
    total (fun m => volume d m * E m (target d) (source d)) matrices.

  Definition pays_within (X : Q) (S : state) (ds : list demand) : Prop :=
    forall next price E, next_hops_are I w S next -> (forall m a, 0 <= price m a) ->
      (forall m t, below_mean I S (next t) t (price m) (E m t)) ->
      (inject_Z (total (worth E) ds) <= X * inject_Z (room S price))%Q.

  Record spread (X : Q) (S : state) (ds : list demand) : Prop := {
    spread_weights : admissible I S w;
    spread_served : forall d, In d ds -> is_served S d;
    spread_pays : pays_within X S ds }.

  Hypothesis Formed : well_formed I.

  Section Flows.
    Variables (S : state) (f : forwarding) (next : node -> arc -> bool).
    Hypotheses (State : In S (intact I :: failures I)) (Forwards : forwards I w S f)
      (Next : next_hops_are I w S next).
    Notation arcs := (ids (arc_count I)).
    Notation nodes := (ids (node_count I)).

    Lemma same_hops t a : (t < node_count I)%N -> is_next f t a = next t a.
    Proof. intros T. apply eq_true_iff_eq. now rewrite (next_hops _ _ _ _ Forwards), (Next t a). Qed.

    Lemma flow_nonneg m t a : (m < matrix_count I)%N -> (t < node_count I)%N -> (a < arc_count I)%N ->
      0 <= flow I S f m t a.
    Proof.
      intros M T A. pose proof (wf_members I Formed S a State A). apply (wf_ends I Formed) in A as [A _].
      unfold flow. destruct (is_next f t a); [|easy].
      apply Z.mul_nonneg_nonneg; [apply Z.mul_nonneg_nonneg; [now apply Forwards|lia]|]. destruct (lan I _); [|easy].
      apply total_nonneg. intros b _. now destruct (is_next f t b).
    Qed.

    Lemma flow_share m t a : (a < arc_count I)%N -> (t < node_count I)%N -> lan I t = false ->
      flow I S f m t a = each f m t (from I a) * share I S (next t) a.
    Proof.
      intros A T Router. unfold flow, share. rewrite same_hops by easy. destruct (next t a) eqn:E; [|lia].
      rewrite (Z.max_r _ _ (wf_members I Formed S a State A)), Z.mul_assoc.
      destruct (lan I (to I a)) eqn:Lan; [|easy]. f_equal.
      rewrite (total_ext _ (fun b => bit (next t b))) by (intros; now rewrite same_hops).
      symmetry. apply Z.max_r. apply Next in E as [[|b p] (_ & _ & P)%tied_cons].
      - destruct P as [P _]. cbn in P. congruence.
      - destruct (tied_cons _ _ _ _ _ _ _ P) as ([B _] & From & _).
        assert (next t b = true) as E by (apply Next; rewrite From; eauto). change 1 with (bit true). rewrite <- E.
        apply (total_member (fun b => bit (next t b))); [now apply in_arcs_with|]. intros c _. now destruct (next t c).
    Qed.

    (** Weigh each node's balance by its [E], and add them up. *)
    Lemma paid_towards m t price E : (m < matrix_count I)%N -> (t < node_count I)%N -> lan I t = false ->
      below_mean I S (next t) t price E ->
      parts f * total (fun v => E v * sent_from I f m t v) nodes <= total (fun a => price a * flow I S f m t a) arcs.
    Proof.
      intros M T Router [Zero _ Step]. set (x := flow I S f m t).
      assert (By : forall side g, (forall a, (a < arc_count I)%N -> (side a < node_count I)%N) ->
        total (fun v => total (g v) (arcs_with I side v)) nodes = total (fun a => g (side a) a) arcs).
      { intros side g Range. unfold arcs_with. rewrite upto_ids. apply total_by_key. now intros a ?%in_ids%Range. }
      apply (Z.add_le_mono_r _ _ (total (fun a => E (to I a) * x a) arcs)).
      rewrite <- (By (to I) (fun v a => E v * x a)) at 1 by apply Formed.
      rewrite <- total_scale, <- !total_add.
      rewrite <- (By (from I) (fun _ a => price a * x a + E (to I a) * x a)) by apply Formed.
      apply total_le. intros v V%in_ids. destruct (passes_on _ _ _ _ Forwards m t v M T V) as [Each Balance].
      transitivity (E v * total x (arcs_with I (from I) v)).
      { rewrite total_scale. destruct (N.eq_dec v t) as [->|Other]; [rewrite Zero; lia|].
        unfold x. rewrite (Balance Other). lia. }
      transitivity (each f m t v * (E v * ways I S (next t) v)).
      { rewrite Z.mul_shuffle3. apply Z.eq_le_incl. f_equal. unfold ways. rewrite <- total_scale.
        apply total_ext. intros a [A <-]%in_arcs_with. now apply flow_share. }
      rewrite (Z.mul_le_mono_nonneg_l _ _ _ Each (Step v)). unfold mix. rewrite <- total_scale.
      apply total_le. intros a [A <-]%in_arcs_with. unfold x. rewrite flow_share by easy. lia.
    Qed.

    Lemma paid m price E : (m < matrix_count I)%N -> (forall a, 0 <= price a) ->
      (forall t, below_mean I S (next t) t price (E t)) ->
      parts f * total (fun d => if is_sent f d then volume d m * E (target d) (source d) else 0) (demands I) <=
      total (fun a => price a * total (fun t => flow I S f m t a) nodes) arcs.
    Proof.
      intros M Pos Below. rewrite (total_ext _ _ arcs (fun a _ => eq_sym (total_scale _ _ _))), total_swap.
      rewrite <- (total_by_key target (fun t d => if is_sent f d then volume d m * E t (source d) else 0) _ (node_count I))
        by apply Formed.
      rewrite <- total_scale. apply total_le. intros t T%in_ids. destruct (lan I t) eqn:Lan.
      - rewrite total_zero, Z.mul_0_r.
        + apply total_nonneg. intros a A%in_ids. auto using Z.mul_nonneg_nonneg, flow_nonneg.
        + intros d [D%(wf_target I Formed) ?%N.eqb_eq]%filter_In. congruence.
      - rewrite <- (paid_towards m t price (E t)) by easy. apply Z.eq_le_incl. f_equal.
        rewrite <- (total_by_key source (fun v d => if is_sent f d then volume d m * E t v else 0) _ (node_count I)).
        + apply total_ext. intros v _. unfold sent_from. rewrite total_filter, <- total_scale.
          apply total_ext. intros d _. destruct (source d =? v)%N, (is_sent f d); cbn [andb]; lia.
        + intros d [D _]%filter_In. now apply Formed.
    Qed.

    Lemma sent_pay X price E : split_fits I S f X -> (forall m a, 0 <= price m a) ->
      (forall m t, below_mean I S (next t) t (price m) (E m t)) ->
      (inject_Z (total (fun d => if is_sent f d then worth E d else 0%Z) (demands I)) <= X * inject_Z (room S price))%Q.
    Proof.
      intros Fits Pos Below. unfold Qle. cbn [Qnum Qden Qmult inject_Z]. rewrite Pos.mul_1_r, Z.mul_1_r.
      apply (Z.mul_le_mono_pos_l _ _ _ (some_parts _ _ _ _ Forwards)).
      rewrite (total_ext _ (fun d => total (fun m =>
        if is_sent f d then volume d m * E m (target d) (source d) else 0) matrices)), total_swap.
      2: { intros d _. destruct (is_sent f d); [easy|]. symmetry. now apply total_zero. }
      unfold room. rewrite (Z.mul_comm _ (Z.pos _)), <- !total_scale. apply total_le. intros m M%in_ids.
      rewrite Z.mul_shuffle3, (Z.mul_le_mono_nonneg_l _ _ _ (Pos2Z.is_nonneg _) (paid m _ (E m) M (Pos m) (Below m))).
      rewrite total_filter, <- !total_scale. apply total_le. intros a A%in_ids. destruct (up I S a) eqn:Up.
      - specialize (Fits m a M A). rewrite upto_ids in Fits. unfold Qle in Fits.
        cbn [Qnum Qden Qmult inject_Z] in Fits. rewrite Pos.mul_1_r in Fits.
        apply (Z.mul_le_mono_nonneg_l _ _ _ (Pos m a)) in Fits. lia.
      - rewrite total_zero; [lia|]. intros t T%in_ids. unfold flow. rewrite same_hops by easy.
        destruct (next t a) eqn:Hop; [|easy]. apply Next in Hop as [p [?%up_iff _]%tied_cons]. congruence.
    Qed.
  End Flows.

  Variable U : Q.
  Hypothesis Valid : split_achieves I w U.

  Lemma split_admissible S : admissible I S w.
  Proof.
    split.
    - intros a [A _]. pose proof (split_positive _ _ _ Valid a A). pose proof (wf_lans _ Formed a A).
      destruct (lan I (from I a)); auto.
    - intros Sym a b [A _] [B _]. now apply (split_symmetric _ _ _ Valid).
  Qed.

  Lemma intact_spread X : X = U \/ max_intact I = Some X -> spread X (intact I) (demands I).
  Proof.
    intros Which. destruct (split_intact _ _ _ Valid) as (f & Forwards & Splits & Fits & Capped). split.
    - apply split_admissible.
    - intros d D. destruct (Splits d D) as (_ & One & All). split; [intros m; now apply Formed|easy|].
      intros p [[_ ?] (? & ? & ?)]%All. now split.
    - intros next price E Next Pos Below.
      rewrite (total_ext _ (fun d => if is_sent f d then worth E d else 0)) by now intros d [-> _]%Splits.
      apply (sent_pay _ _ next); auto with datatypes. destruct Which as [->|]; auto.
  Qed.

  Lemma worth_nonneg E d : (forall m t v, 0 <= E m t v) -> (forall m, (m < matrix_count I)%N -> 0 <= volume d m) ->
    0 <= worth E d.
  Proof. intros ? ?. apply total_nonneg. intros m M%in_ids. auto using Z.mul_nonneg_nonneg. Qed.

  Lemma failure_spread o S : In S (failures I) -> spread U S (surviving o I S).
  Proof.
    intros State. destruct (split_failures _ _ _ Valid S State) as (f & Forwards & Splits & Fits). split.
    - apply split_admissible.
    - intros e (d & D & E)%in_filter_map. destruct (tested_path _ _ _ _ _) as [q|] eqn:Q; [injection E as <-|easy].
      apply tested_path_sound in Q. specialize (Splits d D). destruct (is_sent f d); [|now destruct (Splits q)].
      split; [intros m; now apply (wf_volume I Formed d)|apply Splits|]. intros p P.
      destruct (proj2 Splits p P) as [[W Open] Stretch]. split; try easy.
      cbn [max_delay rebound]. destruct (failure_stretch I) as [F|]; [|easy]. intros b [= <-]. apply Z.min_glb.
      + apply Z.max_le_iff. right. apply total_incl; eauto using walk_ids.
        * exact (simple_arcs _ _ _ (tied_simple _ _ _ (split_admissible S) _ _ _ P)).
        * intros a A. now apply wf_delay, in_ids.
      + rewrite <- (Qfloor_Z (total _ p)). exact (Qfloor_resp_le _ _ (Stretch F q eq_refl Q)).
    - intros next price E Next Pos Below. refine (Qle_trans _ _ _ _ (sent_pay S f next (or_intror State) Forwards Next U price E Fits Pos Below)).
      rewrite <- Zle_Qle. unfold surviving, filter_map. rewrite total_flat_map. apply total_le. intros d D.
      specialize (Splits d D). destruct (tested_path _ _ _ _ _) as [q|] eqn:Q, (is_sent f d); cbn [option_map]; sums.
      + apply Z.eq_le_incl, Z.add_0_r.
      + apply tested_path_sound in Q. now destruct (Splits q).
      + apply worth_nonneg; [intros m t; apply (Below m t)|intros m; now apply Formed].
      + easy.
  Qed.
End Spread.
