(** What the verified checker's verdict means. Of the Coq files, only this one must be believed, and
    SplitSpec.v where ties are split. *)

From Coq Require Import List ZArith QArith.
Import ListNotations.
Open Scope Z_scope.

(** * The problem. Nodes, arcs and traffic matrices are numbered from 0. *)

Notation node := N (only parsing).
Notation arc := N (only parsing).
Notation matrix := N (only parsing).

Record demand := {
  source : node; target : node;
  volume : matrix -> Z;
  max_delay : option Z; max_hops : option Z;
  pinned : list (list arc) }.                    (* paths that it must take *)

(** The network when it is intact, or in one failure. A bundle that loses a member has less capacity. *)
Record state := {
  down : list arc; capacity : arc -> Z;
  members : arc -> Z }.                          (* of a bundle; they count only where ties are split *)

Record instance := {
  node_count : N; arc_count : N; matrix_count : N;
  from : arc -> node; to : arc -> node;          (* arcs may be parallel *)
  lan : node -> bool;                            (* a shared segment, and not a router *)
  delay : arc -> Z;
  reverse : arc -> option arc;
  intact_capacity : arc -> Z; intact_members : arc -> Z;
  demands : list demand;
  symmetric : bool;
  failures : list state;                         (* --survive *)
  max_intact : option Q;
  failure_stretch : option Q;
  delay_rounding : Z;                            (* the most that rounding took off a path's delay *)
  max_weight : Z; max_path_weight : option Z;
  current : arc -> Z; max_changes : option Z; keep : list arc }.

Definition intact (I : instance) : state :=
  {| down := []; capacity := intact_capacity I; members := intact_members I |}.

Definition total {A} (f : A -> Z) (l : list A) : Z := fold_right (fun x sum => f x + sum) 0 l.
Definition at_most (x : Z) (limit : option Z) : Prop := forall b, limit = Some b -> x <= b.

(** Crossing a LAN is one hop. Symmetric weights are equal on twins: the ports of one LAN, or the
    two directions of a link between routers. *)
Definition hops (I : instance) (a : arc) : Z := if lan I (from I a) then 0 else 1.
Definition twins (I : instance) (a b : arc) : Prop :=
  if lan I (to I a) then to I b = to I a else lan I (from I a) = false /\ reverse I a = Some b.

Section Meaning.
  Variables (I : instance) (w : arc -> Z).       (* a problem, and a weight for each arc *)

  (** * Paths *)

  Fixpoint walk (S : state) (s t : node) (p : list arc) : Prop :=
    match p with
    | [] => s = t
    | a :: rest => (a < arc_count I)%N /\ ~ In a (down S) /\ from I a = s /\ walk S (to I a) t rest
    end.

  Definition only_shortest (S : state) (s t : node) (p : list arc) : Prop :=
    walk S s t p /\ forall q, walk S s t q -> q <> p -> total w p < total w q.

  Definition usable (S : state) (d : demand) (p : list arc) : Prop :=
    walk S (source d) (target d) p /\ forall a, In a p -> 0 < capacity S a.

  (** * Routings. [r s t] is the path of the traffic from [s] to [t]. *)

  Definition routes_intact (r : node -> node -> list arc) : Prop :=
    forall d, In d (demands I) -> let p := r (source d) (target d) in
      only_shortest (intact I) (source d) (target d) p /\ usable (intact I) d p /\
      at_most (total (delay I) p) (max_delay d) /\ at_most (total (hops I) p) (max_hops d) /\
      forall q, In q (pinned d) -> p = q.

  (** A demand that the failure cuts off loads no arc. *)
  Definition routes_failure (S : state) (r : node -> node -> list arc) : Prop :=
    forall d, In d (demands I) -> let p := r (source d) (target d) in
      (p = [] /\ forall q, ~ usable S d q) \/
      (only_shortest S (source d) (target d) p /\ usable S d p /\
       forall F q, failure_stretch I = Some F -> usable S d q ->
         (inject_Z (total (delay I) p) <= F * inject_Z (total (delay I) q + delay_rounding I))%Q).

  Definition load (r : node -> node -> list arc) (m : matrix) (a : arc) : Z :=
    total (fun d => if in_dec N.eq_dec a (r (source d) (target d)) then volume d m else 0) (demands I).

  Definition fits (S : state) (r : node -> node -> list arc) (U : Q) : Prop :=
    forall m a, (m < matrix_count I)%N -> (a < arc_count I)%N ->
      (inject_Z (load r m a) <= U * inject_Z (capacity S a))%Q.

  (** * Valid weights and their congestion *)

  (** The weights are valid, and in no state or matrix is an arc's utilisation above [U]. *)
  Record achieves (U : Q) : Prop := {
    not_negative : (0 <= U)%Q;
    positive_weights : forall a, (a < arc_count I)%N -> if lan I (from I a) then w a = 0 else 1 <= w a;
    symmetric_weights : symmetric I = true ->
      forall a b, (a < arc_count I)%N -> (b < arc_count I)%N -> twins I a b -> w a = w b;
    when_intact : exists r, routes_intact r /\ fits (intact I) r U /\
      forall X, max_intact I = Some X -> fits (intact I) r X;
    in_failures : forall S, In S (failures I) -> exists r, routes_failure S r /\ fits S r U }.

  Definition valid : Prop := exists U, achieves U.
  Definition has_congestion (U : Q) : Prop := achieves U /\ forall V, achieves V -> (U <= V)%Q.

  (** The operator's limits. A solution keeps to them; a bound holds even without them. *)
  Record within_limits : Prop := {
    in_range : forall a, (a < arc_count I)%N -> w a <= max_weight I;
    short_paths : forall S d p, In S (intact I :: failures I) -> In d (demands I) ->
      only_shortest S (source d) (target d) p -> usable S d p -> at_most (total w p) (max_path_weight I);
    kept : forall a, In a (keep I) -> w a = current I a;
    few_changes : at_most (total (fun a => if w a =? current I a then 0 else 1)
                                 (map N.of_nat (seq 0 (N.to_nat (arc_count I))))) (max_changes I) }.
End Meaning.

(** * What a certificate says *)

Inductive claim := Bound (L : Q) | Infeasible.
Record solution := { stated : Q; weights : arc -> Z }.

Definition claim_holds (I : instance) (c : claim) : Prop :=
  match c with
  | Bound L => forall w U, achieves I w U -> (L <= U)%Q
  | Infeasible => forall w, ~ valid I w
  end.

Definition solution_holds (I : instance) (s : solution) : Prop :=
  has_congestion I (weights s) (stated s) /\ within_limits I (weights s).
