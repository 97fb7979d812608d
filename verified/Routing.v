(** The problem that is left after the reductions, and what the steps of a proof refute. *)

From Coq Require Import List ZArith QArith.
From Uspr Require Import Spec Lans.
Open Scope Z_scope.

(** Traffic of matrix 0 whose ends are not known: each part of it is between one of the options. *)
Record choice := { amount : Z; options : list (node * node) }.

(** Of [network], the steps read only the counts, the arcs, the demands and [symmetric]. *)
Record problem := {
  network : instance;
  remains : state;                               (* the removed arcs, and the capacities *)
  named : node -> bool;                          (* whether a statement may name the node *)
  choices : list choice;
  divisor : matrix -> Z;
  total_volume : matrix -> Z }.

Definition live (P : problem) (a : arc) : Prop :=
  (a < arc_count (network P))%N /\ ~ In a (down (remains P)).

Record routing := {
  metric : arc -> Z;                             (* the routers' weights, which may tie *)
  weight : arc -> Z;                             (* these, with their ties broken *)
  path : node -> node -> list arc;
  shares : list (list (Z * (node * node))) }.    (* how each choice divides over its options *)

Section Routing.
  Variables (P : problem) (R : routing).
  Let I := network P.
  Let S := remains P.

  Definition share_load (a : arc) (x : Z * (node * node)) : Z :=
    if in_dec N.eq_dec a (path R (fst (snd x)) (snd (snd x))) then fst x else 0.

  Definition traffic (m : matrix) (a : arc) : Z :=
    load I (path R) m a + if (m =? 0)%N then total (total (share_load a)) (shares R) else 0.

  Definition divides_over (c : choice) (parts : list (Z * (node * node))) : Prop :=
    total fst parts = amount c /\ forall x, In x parts -> 0 <= fst x /\ In (snd x) (options c).

  (** Every connected pair has one shortest path, and the demands keep to their bounds. *)
  Record routes : Prop := {
    weight_positive : forall a, live P a -> 0 < weight R a;
    weight_symmetric : symmetric I = true ->
      forall a b, live P a -> live P b -> reverse I a = Some b -> weight R a = weight R b;
    path_shortest : forall s t q, walk I S s t q -> only_shortest I (weight R) S s t (path R s t);
    path_or_none : forall s t, path R s t = nil \/ walk I S s t (path R s t);
    demand_routed : forall d, In d (demands I) -> let p := path R (source d) (target d) in
      usable I S d p /\ at_most (total (delay I) p) (max_delay d) /\
      at_most (total (hops I) p) (max_hops d) /\ forall q, In q (pinned d) -> p = q;
    option_routed : forall c s t, In c (choices P) -> In (s, t) (options c) ->
      walk I S s t (path R s t) /\ forall a, In a (path R s t) -> 0 < capacity S a;
    choices_divided : Forall2 divides_over (choices P) (shares R);
    metric_admissible : admissible I S (metric R);
    path_cheapest : forall s t q, walk I S s t q -> total (metric R) (path R s t) <= total (metric R) q;
    demand_untied : forall d, In d (demands I) ->
      only_shortest I (metric R) S (source d) (target d) (path R (source d) (target d));
    traffic_bounded : forall m a, (m < matrix_count I)%N -> live P a ->
      (divisor P m | traffic m a) /\ traffic m a <= total_volume P m }.

  (** The congestion is strictly below the cutoff. [None] is infinity. *)
  Definition below (cutoff : option Q) : Prop :=
    forall c m a, cutoff = Some c -> (m < matrix_count I)%N -> live P a -> 0 < capacity S a ->
      (inject_Z (traffic m a) < c * inject_Z (capacity S a))%Q.
End Routing.

(** What a closed proof shows. *)
Definition refuted (P : problem) (cutoff : option Q) : Prop :=
  forall R, routes P R -> ~ below P R cutoff.
