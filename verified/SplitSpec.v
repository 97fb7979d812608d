(** What the verdict means under --ties split. It must be believed, as Spec.v must. *)

From Coq Require Import List ZArith QArith Bool.
From Uspr Require Import Spec.
Import ListNotations.
Open Scope Z_scope.

Definition upto (n : N) : list N := map N.of_nat (seq 0 (N.to_nat n)).

(** What the routers do in one state. Traffic is counted in parts, so that it stays whole. *)
Record forwarding := {
  parts : Z;                                     (* in one unit of volume *)
  is_next : node -> arc -> bool;                 (* towards this target, the arc is a next hop *)
  is_sent : demand -> bool;                      (* the demand is not cut off *)
  each : matrix -> node -> node -> Z }.          (* towards a target, one share of a node's traffic *)

Section Meaning.
  Variables (I : instance) (w : arc -> Z).

  Definition shortest (S : state) (s t : node) (p : list arc) : Prop :=
    walk I S s t p /\ forall q, walk I S s t q -> total w p <= total w q.

  Definition arcs_with (side : arc -> node) (v : node) : list arc :=
    filter (fun a => (side a =? v)%N) (upto (arc_count I)).

  (** A bundle carries a share for each member, and an arc into a LAN for each next router behind it. *)
  Definition flow (S : state) (f : forwarding) (m : matrix) (t : node) (a : arc) : Z :=
    if is_next f t a
    then each f m t (from I a) * members S a *
         (if lan I (to I a) then total (fun b => Z.b2z (is_next f t b)) (arcs_with (from I) (to I a)) else 1)
    else 0.

  Definition sent_from (f : forwarding) (m : matrix) (t v : node) : Z :=
    total (fun d => if (source d =? v)%N && is_sent f d then volume d m else 0)
          (filter (fun d => (target d =? t)%N) (demands I)).

  (** Each node divides what it receives and what it sends itself equally over its next hops. *)
  Record forwards (S : state) (f : forwarding) : Prop := {
    some_parts : 0 < parts f;
    next_hops : forall t a, (t < node_count I)%N ->
      is_next f t a = true <-> exists p, shortest S (from I a) t (a :: p);
    passes_on : forall m t v, (m < matrix_count I)%N -> (t < node_count I)%N -> (v < node_count I)%N ->
      0 <= each f m t v /\ (v <> t ->
      total (flow S f m t) (arcs_with (from I) v) =
      total (flow S f m t) (arcs_with (to I) v) + parts f * sent_from f m t v) }.

  Definition split_fits (S : state) (f : forwarding) (U : Q) : Prop :=
    forall m a, (m < matrix_count I)%N -> (a < arc_count I)%N ->
      (inject_Z (total (fun t => flow S f m t a) (upto (node_count I))) <= U * inject_Z (parts f * capacity S a))%Q.

  (** The demand has a shortest path, and each of them is usable and [good]. *)
  Definition all_paths (S : state) (d : demand) (good : list arc -> Prop) : Prop :=
    (exists p, shortest S (source d) (target d) p) /\
    forall p, shortest S (source d) (target d) p -> usable I S d p /\ good p.

  Definition splits_intact (f : forwarding) : Prop :=
    forall d, In d (demands I) -> is_sent f d = true /\ all_paths (intact I) d (fun p =>
      at_most (total (delay I) p) (max_delay d) /\ at_most (total (hops I) p) (max_hops d) /\
      forall q, In q (pinned d) -> p = q).

  Definition splits_failure (S : state) (f : forwarding) : Prop :=
    forall d, In d (demands I) ->
      if is_sent f d
      then all_paths S d (fun p => forall F q, failure_stretch I = Some F -> usable I S d q ->
             (inject_Z (total (delay I) p) <= F * inject_Z (total (delay I) q + delay_rounding I))%Q)
      else forall q, ~ usable I S d q.

  (** The weights are valid, and in no state or matrix is an arc's utilisation above [U]. *)
  Record split_achieves (U : Q) : Prop := {
    split_not_negative : (0 <= U)%Q;
    split_positive : forall a, (a < arc_count I)%N -> if lan I (from I a) then w a = 0 else 1 <= w a;
    split_symmetric : symmetric I = true ->
      forall a b, (a < arc_count I)%N -> (b < arc_count I)%N -> twins I a b -> w a = w b;
    split_intact : exists f, forwards (intact I) f /\ splits_intact f /\ split_fits (intact I) f U /\
      forall X, max_intact I = Some X -> split_fits (intact I) f X;
    split_failures : forall S, In S (failures I) ->
      exists f, forwards S f /\ splits_failure S f /\ split_fits S f U }.

  Definition short_split_paths : Prop := forall S d p, In S (intact I :: failures I) -> In d (demands I) ->
    shortest S (source d) (target d) p -> usable I S d p -> at_most (total w p) (max_path_weight I).
End Meaning.

Definition split_claim_holds (I : instance) (c : claim) : Prop :=
  forall w U, split_achieves I w U -> match c with Bound L => (L <= U)%Q | Infeasible => False end.

(** The congestion is at most the stated one, which may be rounded up. *)
Definition split_solution_holds (I : instance) (s : solution) : Prop :=
  split_achieves I (weights s) (stated s) /\ within_limits I (weights s) /\ short_split_paths I (weights s).
