(** Weights on a network with LANs, and how their ties are broken.

    Leaving a LAN costs 0, so weights that are symmetric for the routers differ between a port and
    its reverse. Move half of the ports' weight to the arcs that leave the LAN: all walks between two
    nodes change by one amount, and each arc then weighs what its reverse does. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Instance Walks Perturb.
Import ListNotations.
Open Scope Z_scope.

(** What is true of valid weights, and stays true under the reductions. *)
Record admissible (I : instance) (S : state) (w : arc -> Z) : Prop := {
  weight_range : forall a, is_up I S a ->
    if lan I (from I a) then w a = 0 /\ lan I (to I a) = false else 1 <= w a;
  twins_agree : symmetric I = true -> forall a b, is_up I S a -> is_up I S b -> twins I a b -> w a = w b }.

Lemma at_least_zero I S w : admissible I S w -> forall a, is_up I S a -> 0 <= w a.
Proof. intros Weights a A%(weight_range _ _ _ Weights). destruct (lan I (from I a)); lia. Qed.

(** The paths [r] are shortest under [w]. Where it has ties, [v] decides. *)
Record decides (I : instance) (S : state) (w v : arc -> Z) (r : node -> node -> list arc) : Prop := {
  no_ties : without_ties I S v r;
  among_shortest : forall s t q, walk I S s t q -> total w (r s t) <= total w q;
  keeps_shortest : forall s t p, only_shortest I w S s t p -> only_shortest I v S s t p /\ r s t = p }.

Section Halves.
  Variables (I : instance) (S : state) (w : arc -> Z).
  Hypotheses (Paired : reverses_pair_up I) (Weights : admissible I S w).

  Let port (v : node) : Z :=
    match find (fun a => up I S a && (to I a =? v)%N) (ids (arc_count I)) with
    | Some a => if symmetric I && lan I v then w a else 0
    | None => 0
    end.
  Let halved (a : arc) : Z := 2 * w a + port (from I a) - port (to I a).

  Lemma port_nonneg v : 0 <= port v.
  Proof.
    unfold port. destruct (find _ _) as [a|] eqn:E; [|easy].
    apply find_some in E as [_ [A%up_iff _]%andb_true_iff].
    destruct (symmetric I && _); [now apply (at_least_zero I S)|easy].
  Qed.

  Lemma port_weight a : is_up I S a -> port (to I a) = if symmetric I && lan I (to I a) then w a else 0.
  Proof.
    intros A. unfold port. destruct (find _ _) as [b|] eqn:E.
    - apply find_some in E as [_ [B%up_iff To%N.eqb_eq]%andb_true_iff].
      destruct (symmetric I && _) eqn:Both; [|easy]. apply andb_true_iff in Both as [Sym Lan].
      symmetry. apply (twins_agree _ _ _ Weights); auto. unfold twins. now rewrite Lan.
    - apply (find_none _ _) with (x := a) in E; [|apply in_ids, A].
      now rewrite (proj2 (up_iff I S a) A), N.eqb_refl in E.
  Qed.

  Lemma halved_balanced : balanced I S halved.
  Proof.
    unfold halved. split.
    - intros a A. rewrite (port_weight a A). pose proof (port_nonneg (from I a)).
      pose proof (at_least_zero _ _ _ Weights a A). destruct (_ && _); lia.
    - intros Sym a b A B E. destruct (Paired a b (proj1 A) E) as (_ & _ & From & To).
      pose proof (weight_range _ _ _ Weights a A) as RA. pose proof (weight_range _ _ _ Weights b B) as RB.
      pose proof (twins_agree _ _ _ Weights Sym a b A B) as Same. unfold twins in Same.
      pose proof (port_weight a A) as PA. pose proof (port_weight b B) as PB. rewrite From, To, Sym in *.
      destruct (lan I (from I a)), (lan I (to I a)); cbn [andb] in *; intuition (discriminate || lia).
  Qed.

  Lemma halved_total t p : forall s, walk I S s t p -> total halved p = 2 * total w p + port s - port t.
  Proof.
    induction p as [|a p IH]; intros s; [intros ->; cbn [total fold_right]; lia|].
    intros (_ & _ & <- & W%IH). rewrite !total_cons, W. unfold halved. lia.
  Qed.

  Theorem decide_ties : exists v r, decides I S w v r.
  Proof.
    destruct (break_ties I S halved Paired halved_balanced) as (v & r & Ties & Least & Keeps).
    exists v, r. split; [easy|..].
    - intros s t q Q. specialize (Least s t q Q).
      rewrite !(halved_total t _ s) in Least; [lia|easy|now apply (connected_shortest _ _ _ _ Ties s t q)].
    - intros s t p [P Less]. apply Keeps. split; [easy|]. intros q Q Other. specialize (Less q Q Other).
      rewrite !(halved_total t _ s) by easy. lia.
  Qed.
End Halves.

(** An arc out of a LAN weighs 0, and a walk of more arcs has a port. *)
Lemma leaves_directly I S w s t p : admissible I S w -> lan I s = true -> s <> t -> walk I S s t p ->
  total w p <= 0 -> exists a, p = [a] /\ is_up I S a /\ from I a = s /\ to I a = t.
Proof.
  intros Weights Lan Differ W Free. destruct p as [|a p]; [easy|]. exists a.
  apply walk_cons in W as (A & <- & W). destruct p as [|b p]; [easy|].
  apply walk_cons in W as (B & From & W%(walk_nonneg _ _ _ (at_least_zero _ _ _ Weights))).
  apply (weight_range _ _ _ Weights) in A, B. rewrite Lan in A. rewrite From, (proj2 A) in B.
  rewrite !total_cons in Free. lia.
Qed.
