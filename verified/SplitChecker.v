(** The checker under --ties split, and the theorem that its verdict can be believed. *)

From Coq Require Import List ZArith QArith Bool.
From Uspr Require Import Spec SplitSpec Instance Syntax Forwarding SplitSolution Checker.
From Uspr Require SplitReduce SplitSteps.

Section Check.
  Variables (help : helpers) (surveyor : (arc -> Z) -> state -> split_survey) (I : instance) (C : certificate).

  Definition check_split_proof (depth : nat) (failure : option state) : verdict :=
    match SplitReduce.reduce (for_reductions help) I failure (reductions C) with
    | inr (position, why) => Rejected (BadReduction position why)
    | inl P => run_steps I C (SplitSteps.exec (for_steps help)) (fun _ => false) SplitSteps.shown depth failure
                         (SplitSteps.start (for_steps help) P)
    end.

  Lemma check_split_proof_sound depth failure : well_formed I ->
    (forall S, failure = Some S -> In S (failures I)) ->
    check_split_proof depth failure = Accepted -> split_claim_holds I (claimed C).
  Proof.
    unfold check_split_proof. intros WF Listed.
    destruct (SplitReduce.reduce _ _ _ _) as [P|[]] eqn:Reduced; [|easy]. intros Run w U Valid.
    apply (run_steps_sound I C _ _ _ (SplitSteps.sound P)) with (5 := Run).
    - intros g x h. apply SplitSteps.exec_sound.
    - apply SplitSteps.start_sound.
    - apply Valid.
    - intros g c G Shown. eapply SplitReduce.reduce_sound; eauto using SplitSteps.shown_sound.
  Qed.

  Definition check_split : verdict := check_with I C (check_split_solution I surveyor) (check_split_proof 64).
End Check.

Theorem check_split_sound : forall help surveyor I C, check_split help surveyor I C = Accepted ->
  split_claim_holds I (claimed C) /\ forall s, offered C = Some s -> split_solution_holds I s.
Proof.
  intros help surveyor I C. unfold check_split. generalize 64%nat.
  intros depth (WF & (failure & Listed & Proof) & Solved)%check_with_sound. split.
  - exact (check_split_proof_sound _ _ _ _ _ WF Listed Proof).
  - intros s E%Solved. exact (check_split_solution_sound _ _ _ WF E).
Qed.
