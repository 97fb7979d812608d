(** The problem that the steps are checked against, when no `part` is taken. *)

From Coq Require Import List ZArith QArith Bool Lia.
From Uspr Require Import Spec Instance Routing Table Walks Perturb Lans Carried Merge.
Import ListNotations.
Open Scope Z_scope.

Definition with_demands (I : instance) (ds : list demand) : instance :=
  {| node_count := node_count I; arc_count := arc_count I; matrix_count := matrix_count I;
     from := from I; to := to I; lan := lan I; delay := delay I; reverse := reverse I;
     intact_capacity := intact_capacity I; intact_members := intact_members I;
     demands := ds; symmetric := symmetric I;
     failures := []; max_intact := None; failure_stretch := None; delay_rounding := 0;
     max_weight := 0; max_path_weight := None; current := fun _ => 0; max_changes := None; keep := [] |}.

(** [f], computed in advance below [n]. *)
Definition memo {A} (n : N) (f : N -> A) : N -> A := let known := tabulate (ids n) f in recall known f.

Lemma memo_eq {A} n (f : N -> A) k : memo n f k = f k.
Proof. apply recall_tabulate. Qed.

Definition whole (I : instance) (S : state) (ds : list demand) : problem :=
  {| network := with_demands I ds; remains := S; named := fun v => (v <? node_count I)%N; choices := [];
     divisor := memo (matrix_count I) (common_divisor ds);
     total_volume := memo (matrix_count I) (all_volume ds) |}.

Lemma serves_routed I S w ds d p : serves I S w d p ->
  usable (with_demands I ds) S d p /\ at_most (total (delay I) p) (max_delay d) /\
  at_most (total (hops I) p) (max_hops d) /\ forall q, In q (pinned d) -> p = q.
Proof. intros [[W _] ? ? ? ? _]. now split. Qed.

Theorem whole_sound I L S ds : reverses_pair_up I -> carried I L S ds ->
  ~ refuted (whole I S ds) (cutoff L).
Proof.
  intros Paired (w & v & r & C & [[[_ Sym] ? ? ?] ? _])%carried_decided Refuted; [|easy].
  set (R := {| metric := w; weight := v; path := r; shares := [] |}).
  assert (Traffic : forall m a, traffic (whole I S ds) R m a = load_of ds r m a).
  { intros m a. unfold traffic. destruct (m =? 0)%N; apply Z.add_0_r. }
  apply (Refuted R); [split; auto|].
  - intros d D. now apply (serves_routed I S w), C.
  - easy.
  - constructor.
  - now destruct (weights_admissible _ _ _ _ _ _ C).
  - intros d D. apply (all_served _ _ _ _ _ _ C d D).
  - intros m a M _. rewrite Traffic. cbn [divisor total_volume whole]. rewrite !memo_eq.
    apply some_volumes. intros d D. split; [now apply (carries_real _ _ _ _ _ _ C)|].
    unfold put. destruct in_dec; auto.
  - intros c m a E M Up Open. rewrite Traffic. apply (under_below L); auto. now apply C.
Qed.
