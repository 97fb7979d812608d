(** The specification is neither empty nor true of everything.

    A triangle has the arcs 0-1, 1-2 and 0-2, with capacities 10, 10 and 5 and delays of 1.
    Node 0 sends 6 to node 2 within a delay of 2, and node 1 sends 2. *)

From Coq Require Import List ZArith QArith Lia.
From Uspr Require Import Spec SplitSpec Instance Survey Solution Forwarding SplitSolution.
Import ListNotations.
Open Scope Z_scope.

Definition table {A} (default : A) (l : list A) (k : N) : A := nth (N.to_nat k) l default.

Definition triangle : instance := {|
  node_count := 3; arc_count := 3; matrix_count := 1;
  from := table 0%N [0; 1; 0]%N; to := table 0%N [1; 2; 2]%N;
  lan _ := false; delay _ := 1; reverse _ := None; intact_capacity := table 0 [10; 10; 5]; intact_members _ := 1;
  demands := [
    {| source := 0; target := 2; volume _ := 6; max_delay := Some 2; max_hops := None; pinned := [] |};
    {| source := 1; target := 2; volume _ := 2; max_delay := None; max_hops := None; pinned := [] |}];
  symmetric := false; failures := []; max_intact := None; failure_stretch := None; delay_rounding := 0;
  max_weight := 65534; max_path_weight := None; current _ := 1; max_changes := None; keep := [] |}.

Definition over_node_1 : survey := {|
  distance v t := if (t =? 2)%N then table 0 [2; 1] v else 0;
  next_arc v t := if (t =? 2)%N then table None [Some 0; Some 1]%N v else None;
  least_delay _ _ := Some 0;
  route v _ := table [] [[0; 1]; [1]]%N v |}.

Example the_weights_1_1_3_have_congestion_4_5 : has_congestion triangle (table 0 [1; 1; 3]) (4 # 5).
Proof.
  apply (check_solution_sound triangle (fun _ _ => over_node_1) {| stated := 4 # 5; weights := table 0 [1; 1; 3] |}).
  - now apply is_well_formed_sound.
  - reflexivity.
Qed.

Example the_weights_1_1_2_have_a_tie : ~ valid triangle (table 0 [1; 1; 2]).
Proof.
  intros [U A]. destruct (when_intact _ _ _ A) as (r & R & _).
  destruct (R _ (or_introl eq_refl)) as [[W Only] _]. cbn [source target] in *.
  assert (Direct : walk triangle (intact triangle) 0 2 [2%N]) by (cbn; intuition lia).
  assert (Around : walk triangle (intact triangle) 0 2 [0; 1]%N) by (cbn; intuition lia).
  destruct (r 0 2)%N as [|a [|b p]]; [easy|..].
  - assert (a = 2%N) as -> by (destruct a as [|[[]|[]|]]; cbn in W; intuition (discriminate || lia)).
    now specialize (Only _ Around ltac:(easy)).
  - specialize (Only _ Direct ltac:(easy)). pose proof (positive_weights _ _ _ A) as P.
    cbn [lan triangle] in P.
    assert (Sum : forall p s, walk triangle (intact triangle) s 2 p -> 0 <= total (table 0 [1; 1; 2]) p).
    { clear - P. induction p as [|c p IH]; intros s W; [easy|]. destruct W as (C & _ & _ & W).
      apply P in C. apply IH in W. unfold total in *. cbn [fold_right]. lia. }
    destruct W as (Wa & _ & _ & Wb & _ & _ & W). apply P in Wa, Wb. apply Sum in W.
    change (total _ [2%N]) with 2 in Only. unfold total in *. cbn [fold_right] in Only. lia.
Qed.

(** Where ties are split, these weights send 3 of the 6 each way. *)
Definition both_ways : split_survey :=
  let to_go := table [] [[0; 0; 0]; [1; 0; 0]; [2; 1; 0]] in
  {| paths := {| distance v t := if (v <=? t)%N then table 0 (to_go t) v else 9; next_arc _ _ := None;
                 least_delay _ _ := Some 0; route _ _ := [] |};
     reaches v t := (v <=? t)%N;
     dearest cost v t := cost 0%N * table 0 (to_go t) v;
     denominator := 1;
     handed _ v t := if (t =? 2)%N then table 0 [3; 5] v else 0 |}.

Example split_they_have_congestion_3_5 : split_achieves triangle (table 0 [1; 1; 2]) (3 # 5).
Proof.
  apply (check_split_solution_sound triangle (fun _ _ => both_ways) {| stated := 3 # 5; weights := table 0 [1; 1; 2] |}).
  - now apply is_well_formed_sound.
  - reflexivity.
Qed.
