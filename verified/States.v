(** Where a proof starts: the intact network, or the state that `failure` names.

    Valid weights are valid in every state, so a bound for one state holds for the whole. *)

From Coq Require Import List ZArith QArith Qround Bool Lia.
From Uspr Require Import Spec Instance Walks Perturb Lans Carried.
Import ListNotations.
Open Scope Z_scope.

(** The guide's path, if it is one over arcs with capacity. *)
Definition tested_path (o : guide) (I : instance) (S : state) : node -> node -> option (list arc) :=
  let search := quickest o I S in
  fun s t => match search s t with
    | Some p => if is_walk I (up I S) s t p && forallb (fun a => 0 <? capacity S a) p then Some p else None
    | None => None
    end.

Lemma tested_path_sound o I S s t p : tested_path o I S s t = Some p ->
  walk I S s t p /\ forall a, In a p -> 0 < capacity S a.
Proof.
  unfold tested_path. destruct (quickest o I S s t) as [q|]; [|easy].
  destruct (_ && _) eqn:E; [intros [= ->]|easy]. apply andb_true_iff in E as [W Open].
  rewrite forallb_forall in Open. split; [now apply (is_walk_iff _ _ _ _ _ (up_iff I S))|].
  intros a A. now apply Z.ltb_lt, Open.
Qed.

(** The demands that the failure does not cut off, with its stretch as their only bound. The bound
    is capped at 2^60, which no simple path's delay exceeds unless all delays together do. *)
Definition surviving (o : guide) (I : instance) (S : state) : list demand :=
  let search := tested_path o I S in
  let cap := Z.max (2 ^ 60) (total (delay I) (ids (arc_count I))) in
  let stretched q F := Z.min cap (Qfloor (F * inject_Z (total (delay I) q + delay_rounding I))) in
  let keep d q := rebound d (source d) (target d) (option_map (stretched q) (failure_stretch I)) None in
  filter_map (fun d => option_map (keep d) (path_of search d)) (demands I).

Section States.
  Variables (I : instance) (L : limit) (w : arc -> Z) (U : Q).
  Hypotheses (Formed : well_formed I) (Valid : achieves I w U).

  Definition exceeds (X : Q) : Prop := forall c, cutoff L = Some c -> (X < c)%Q.

  Lemma valid_admissible S : admissible I S w.
  Proof.
    split.
    - intros a [A _]. pose proof (positive_weights _ _ _ Valid a A). pose proof (wf_lans _ Formed a A).
      destruct (lan I (from I a)); auto.
    - intros Sym a b [A _] [B _]. now apply (symmetric_weights _ _ _ Valid).
  Qed.

  Lemma fits_under S r X : In S (intact I :: failures I) -> fits I S r X -> exceeds X ->
    forall m a, (m < matrix_count I)%N -> is_up I S a ->
      under L (load_of (demands I) r m a) (capacity S a).
  Proof.
    intros State Fits Above m a M [A _]. specialize (Fits m a M A).
    pose proof (wf_capacity _ Formed S a State A) as Cap.
    destruct (Z.eq_dec (capacity S a) 0) as [E|]; [left|right].
    - rewrite E, Qmult_0_r in Fits. now rewrite Zle_Qle.
    - intros c C. apply (Qle_lt_trans _ _ _ Fits), Qmult_lt_compat_r; [|auto].
      unfold Qlt. cbn. lia.
  Qed.

  Lemma intact_carried : exceeds U \/ (exists X, max_intact I = Some X /\ exceeds X) ->
    carried I L (intact I) (demands I).
  Proof.
    intros Above. destruct (when_intact _ _ _ Valid) as (r & Routes & Fits & Capped).
    exists w, r. split.
    - apply valid_admissible.
    - intros d D. destruct (Routes d D) as (? & [_ ?] & ? & ? & ?). split; auto.
      intros m. now apply wf_volume.
    - destruct Above as [|(X & E%Capped & ?)]; [apply (fits_under _ r U)|apply (fits_under _ r X)];
        auto with datatypes.
  Qed.

  Lemma failure_carried o S : In S (failures I) -> exceeds U -> carried I L S (surviving o I S).
  Proof.
    intros State Above. destruct (in_failures _ _ _ Valid S State) as (r & Routes & Fits).
    exists w. apply (transfer I L _ (fun a => a) S _ r).
    - apply Formed.
    - apply (fits_under S r U); auto. now right.
    - apply valid_admissible.
    - now split.
    - intros d e D. destruct (tested_path _ _ _ _ _) as [q|] eqn:Q; [intros [= <-]|easy].
      apply tested_path_sound in Q. split; [easy|]. exists (path_of r d). split; [|easy].
      destruct (Routes d D) as [[_ Cut]|(P & [W ?] & Stretch)]; [now destruct (Cut q)|].
      split; try easy; [|intros m; now apply (wf_volume I Formed d)].
      cbn [max_delay rebound]. destruct (failure_stretch I) as [F|]; [|easy].
      intros b [= <-]. apply Z.min_glb.
      + apply Z.max_le_iff. right. apply total_incl; eauto using walk_ids.
        * eapply simple_arcs, shortest_simple; [apply at_least_zero, (valid_admissible S)|eauto].
        * intros a A. now apply wf_delay, in_ids.
      + rewrite <- (Qfloor_Z (total _ (path_of r d))). exact (Qfloor_resp_le _ _ (Stretch F q eq_refl Q)).
  Qed.
End States.
