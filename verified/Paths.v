(** What holds of the paths of a routing, because each is the only shortest one. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Walks Counting Routing Syntax.
Import ListNotations.
Open Scope Z_scope.

Coercion network : problem >-> instance.
Notation leads P := (walk P (remains P)).

Section Walk.
  Variables (I : instance) (S : state).

  Lemma visited_from p : forall s t, walk I S s t p -> visited I s p = map (from I) p ++ [t].
  Proof.
    unfold visited. induction p as [|a p IH]; cbn; intros s t; [now intros ->|].
    intros (_ & _ & -> & W). f_equal. now apply IH.
  Qed.

  Lemma flow_balance v p : forall s t, walk I S s t p ->
    total (fun a => bit (from I a =? v)%N) p - total (fun a => bit (to I a =? v)%N) p =
    bit (s =? v)%N - bit (t =? v)%N.
  Proof.
    induction p as [|a p IH]; cbn [walk]; intros s t; sums; [intros ->; lia|].
    intros (_ & _ & -> & W%IH). lia.
  Qed.

  Lemma no_turning_back a b p : forall s t, walk I S s t p -> simple I s p -> In a p -> In b p ->
    to I a = from I b -> from I a <> to I b.
  Proof.
    induction p as [|c p IH]; [easy|]. intros s t (_ & _ & E & W) [New Rest]%NoDup_cons_iff A B X Y.
    pose proof (in_map (to I) _ _ A). pose proof (in_map (to I) _ _ B).
    destruct A as [->|A]; [congruence|]. destruct B as [->|B]; [congruence|]. now apply (IH _ _ W).
  Qed.

  (** A simple path enters and leaves each node at most once, and neither enters its source nor
      leaves its target. *)
  Lemma simple_entering s p a : simple I s p -> In a p ->
    to I a <> s /\ forall b, In b p -> to I a = to I b -> a = b.
  Proof.
    intros [New D]%NoDup_cons_iff L. split; [intros <-; now apply New, in_map|].
    intros b. now apply distinct_values.
  Qed.

  Lemma simple_leaving s t p a : walk I S s t p -> simple I s p -> In a p ->
    from I a <> t /\ forall b, In b p -> from I a = from I b -> a = b.
  Proof.
    unfold simple. intros ->%visited_from [D New]%NoDup_remove L. rewrite app_nil_r in *.
    split; [intros <-; now apply New, in_map|]. intros b. now apply distinct_values.
  Qed.
End Walk.

(** The meaning of literals. A pair without a path has no element. *)
Definition has (P : problem) (R : routing) (s t : node) (e : element) : bool :=
  match e, path R s t with
  | Arc a, p => among a p
  | Node _, [] => false
  | Node v, p => among v (visited P s p)
  end.

Definition truth (P : problem) (R : routing) (l : literal) : bool :=
  let 'Literal holds s t e := l in eqb (has P R s t e) holds.

Definition negate (l : literal) : literal := let 'Literal holds s t e := l in Literal (negb holds) s t e.

Lemma truth_negate P R l : truth P R (negate l) = negb (truth P R l).
Proof. destruct l as [[] s t e]; cbn; now destruct has. Qed.

Section Paths.
  Context {P : problem} {R : routing} (HR : routes P R).

  Lemma has_arc s t a : has P R s t (Arc a) = true <-> In a (path R s t).
  Proof. apply among_iff. Qed.

  Lemma has_node s t v :
    has P R s t (Node v) = true <-> path R s t <> [] /\ In v (visited P s (path R s t)).
  Proof. unfold has. destruct (path R s t); [easy|]. now rewrite among_iff. Qed.

  Lemma path_walk s t : path R s t <> [] -> leads P s t (path R s t).
  Proof. now destruct (path_or_none P R HR s t). Qed.

  Lemma used_walk s t a : In a (path R s t) -> leads P s t (path R s t).
  Proof. intros L. apply path_walk. now destruct (path R s t). Qed.

  Lemma path_live s t a : In a (path R s t) -> live P a.
  Proof. intros L. exact (walk_up _ _ _ _ _ _ (used_walk _ _ _ L) L). Qed.

  Lemma path_simple s t : simple P s (path R s t).
  Proof.
    destruct (path_or_none P R HR s t) as [->|W%(path_shortest P R HR)]; [now repeat constructor|].
    apply shortest_simple in W; [easy|]. intros a L%(weight_positive P R HR). lia.
  Qed.

  Lemma path_distinct s t : NoDup (path R s t).
  Proof. exact (simple_arcs _ _ _ (path_simple s t)). Qed.

  Lemma path_is s t p : only_shortest P (weight R) (remains P) s t p -> path R s t = p.
  Proof. intros O. exact (shortest_unique _ _ _ _ _ _ _ (path_shortest P R HR _ _ _ (proj1 O)) O). Qed.

  Lemma path_parts s v t p q : path R s t = p ++ q -> leads P s v p -> leads P v t q ->
    path R s v = p /\ path R v t = q.
  Proof.
    intros E A B. pose proof (path_shortest P R HR _ _ _ (walk_join _ _ _ _ _ _ _ A B)) as O.
    rewrite E in O. split; apply path_is; eauto using shortest_prefix, shortest_suffix.
  Qed.

  Lemma path_entering s t a : In a (path R s t) ->
    to P a <> s /\ forall b, In b (path R s t) -> to P a = to P b -> a = b.
  Proof. apply simple_entering, path_simple. Qed.

  Lemma path_leaving s t a : In a (path R s t) ->
    from P a <> t /\ forall b, In b (path R s t) -> from P a = from P b -> a = b.
  Proof. intros L. exact (simple_leaving _ _ _ _ _ _ (used_walk _ _ _ L) (path_simple s t) L). Qed.

  Lemma has_ends s t a : In a (path R s t) ->
    has P R s t (Node (from P a)) = true /\ has P R s t (Node (to P a)) = true.
  Proof.
    intros L. rewrite !has_node. assert (path R s t <> []) by now destruct (path R s t).
    repeat split; auto; [exact (from_visited _ _ _ _ _ _ (used_walk _ _ _ L) L)|right; now apply in_map].
  Qed.

  Lemma node_entered s t v : has P R s t (Node v) = true -> v <> s ->
    exists a, to P a = v /\ In a (path R s t).
  Proof. intros [_ [E|L]]%has_node Other; [congruence|now apply in_map_iff]. Qed.

  Lemma node_left s t v : has P R s t (Node v) = true -> v <> t ->
    exists a, from P a = v /\ In a (path R s t).
  Proof.
    intros [W%path_walk L]%has_node Other. rewrite (visited_from _ _ _ _ _ W) in L.
    apply in_app_iff in L as [L|[E|[]]]; [now apply in_map_iff|congruence].
  Qed.
End Paths.
