(** What untrusted code is asked. Its answers are tested, so the theorems hold for every oracle. *)

From Coq Require Import List ZArith.
From Uspr Require Import Spec.

(** Something that a walk spends: cost, delay or hops. *)
Record resource := {
  usage : arc -> Z;
  ahead : node -> Z;                             (* at most what is still to come after a node *)
  budget : Z }.

(** The walks to search. They may have to pass one element, the [via]. *)
Record search := {
  origin : node; destination : node;
  exits : node -> list arc;
  end_of : arc -> node;
  prepaid : list arc;
  starts_passed : bool;                          (* there is no via, or it is the origin *)
  reaches_via : arc -> bool }.

(** A walk from the origin. *)
Record label := {
  place : node;
  passed : bool;
  spent : list Z;                                (* by resource *)
  taken : list arc }.                            (* prepaid arcs that it may not take again *)

Record oracle := {
  (** Given arcs as start, cost and end: each node's least cost to a target. *)
  distances_to : list (node * Z * node) -> node -> list (node * Z);
  (** The greatest budget of the first resource, up to its own, that no walk keeps to, and labels
      that show it. *)
  shortfall : search -> resource -> list resource -> Z * list label }.
