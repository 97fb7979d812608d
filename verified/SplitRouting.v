(** What a proof refutes where ties are split.

    A demand's traffic is a mixture of its shortest paths. Under any prices, one of them costs no
    more than the traffic does on average. The steps need nothing else. *)

From Coq Require Import List ZArith QArith.
From Uspr Require Import Spec Instance Walks Routing.
Open Scope Z_scope.

Section Split.
  Variable P : problem.
  Let I := network P.
  Let S := remains P.

  Definition acceptable (d : demand) (p : list arc) : Prop :=
    usable I S d p /\ simple I (source d) p /\ at_most (total (delay I) p) (max_delay d) /\
    at_most (total (hops I) p) (max_hops d) /\ forall q, In q (pinned d) -> p = q.

  Definition priced_capacity (price : matrix -> arc -> Z) : Z :=
    total (fun m => total (fun a => price m a * capacity S a) (filter (up I S) (ids (arc_count I))))
          (ids (matrix_count I)).

  Definition priced_path (price : matrix -> arc -> Z) (d : demand) (p : list arc) : Z :=
    total (fun m => volume d m * total (price m) p) (ids (matrix_count I)).

  (** It follows from valid weights with a congestion strictly below the cutoff. *)
  Definition spreads (cutoff : option Q) : Prop :=
    (forall d, In d (demands I) -> exists p, acceptable d p) /\
    forall c price least, cutoff = Some c -> (forall m a, 0 <= price m a) -> 0 < priced_capacity price ->
      (forall d p, In d (demands I) -> acceptable d p -> least d <= priced_path price d p) ->
      (inject_Z (total least (demands I)) < c * inject_Z (priced_capacity price))%Q.
End Split.
