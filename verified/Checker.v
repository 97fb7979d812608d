(** The checker, and the theorem that its verdict can be believed. *)

From Coq Require Import List ZArith QArith Bool.
From Uspr Require Import Hints Steps Carried Reduce Routing Syntax Instance Survey Solution Spec.

Record certificate := {
  claimed : claim;
  offered : option solution;
  failed : option N;                             (* the proof's state, by its position in [failures] *)
  reductions : list reduction;
  statement_at : N -> option statement }.        (* [None] is [end]; asked in order, once each *)

(** Untrusted searches. The theorem holds whatever they answer. *)
Record helpers := {
  for_solution : (arc -> Z) -> state -> survey;
  for_reductions : guide;
  for_steps : oracle }.

Inductive rejection :=
  | IllFormed
  | BadSolution (why : solution_fault)
  | NoSuchFailure
  | BadReduction (position : N) (why : objection)
  | BadStatement (why : refusal)
  | NotClosed
  | ClaimTooStrong (shown : Q)
  | Endless.

Inductive verdict := Accepted | Rejected (why : rejection).

Section Check.
  Variables (help : helpers) (I : instance) (C : certificate).

  Inductive run := Running (next : N) (g : progress) | Ended (g : progress) | Stopped (why : refusal).

  (** Runs up to 2^[depth] statements, and keeps none of them. *)
  Fixpoint advance (depth : nat) (next : N) (g : progress) : run :=
    match depth with
    | O => match statement_at C next with
           | None => if in_lemma g then Stopped Misplaced else Ended g
           | Some x => match exec (for_steps help) g x with
                       | Pass h => Running (N.succ next) h
                       | Refuse why => Stopped why
                       end
           end
    | S less => match advance less next g with Running next h => advance less next h | over => over end
    end.

  Lemma advance_sound P depth : forall next g, sound P g ->
    match advance depth next g with Running _ h | Ended h => sound P h | Stopped _ => True end.
  Proof.
    induction depth as [|less IH]; intros next g G; cbn [advance].
    - destruct (statement_at C next) as [x|]; [|now destruct (in_lemma g)].
      destruct (exec _ g x) eqn:E; [eapply exec_sound; eassumption|easy].
    - pose proof (IH next g G) as H. destruct (advance less next g); [now apply IH|easy..].
  Qed.

  (** A bound on the intact network that is above its cap leaves no valid weights. *)
  Definition above_cap (failure : option state) (bound : Q) : bool :=
    match failure, max_intact I with
    | None, Some X => Qle_bool 0 X && negb (Qle_bool bound X)
    | _, _ => false
    end.

  Definition judge (failure : option state) (result : option (option Q)) : verdict :=
    let at_most_shown bound otherwise := match claimed C with
      | Bound L => if Qle_bool L bound then Accepted else Rejected otherwise
      | Infeasible => Rejected otherwise
      end in
    match result with
    | None => at_most_shown 0%Q NotClosed
    | Some None => Accepted
    | Some (Some bound) => if above_cap failure bound then Accepted else at_most_shown bound (ClaimTooStrong bound)
    end.

  Definition check_proof (depth : nat) (failure : option state) : verdict :=
    match reduce (for_reductions help) I failure (reductions C) with
    | inr (position, why) => Rejected (BadReduction position why)
    | inl P =>
      match start (for_steps help) P with
      | Refuse why => Rejected (BadStatement why)
      | Pass g =>
        match advance depth 0 g with
        | Running _ _ => Rejected Endless
        | Stopped why => Rejected (BadStatement why)
        | Ended h => judge failure (shown h)
        end
      end
    end.

  Lemma nothing_valid c : (forall w U, ~ achieves I w U) -> claim_holds I c.
  Proof. intros H. destruct c; [intros w U A|intros w [U A]]; now apply H in A. Qed.

  Lemma check_proof_sound depth failure : well_formed I -> (forall S, failure = Some S -> In S (failures I)) ->
    check_proof depth failure = Accepted -> claim_holds I (claimed C).
  Proof.
    unfold check_proof. intros WF Listed.
    destruct (reduce _ _ _ _) as [P|[]] eqn:Reduced; [|easy].
    destruct (start _ P) as [g|] eqn:Started; [|easy].
    assert (G : sound P g) by (eapply start_sound; eassumption).
    apply (advance_sound P depth 0) in G. destruct (advance depth 0 g) as [|h|]; [easy| |easy].
    unfold judge. destruct (shown h) as [cutoff|] eqn:Shown.
    - assert (Refuted : refuted P cutoff) by (eapply shown_sound; eassumption).
      assert (Lower : forall w U, achieves I w U -> exists c, cutoff = Some c /\ (c <= U)%Q /\
        (failure = None -> forall X, max_intact I = Some X -> (0 <= X)%Q -> (c <= X)%Q))
        by (eapply reduce_sound; eassumption).
      destruct cutoff as [bound|]; [destruct (above_cap failure bound) eqn:Cap|].
      + intros _. apply nothing_valid. intros w U (c & [= <-] & _ & Capped)%Lower. unfold above_cap in Cap.
        destruct failure; [discriminate|]. destruct (max_intact I) as [X|]; [|discriminate].
        apply andb_true_iff in Cap as [Sign Above].
        apply Qle_bool_iff in Sign. apply (Capped eq_refl X eq_refl) in Sign.
        apply Qle_bool_iff in Sign. now rewrite Sign in Above.
      + destruct (claimed C) as [L|]; [|easy]. destruct (Qle_bool L bound) eqn:E; [|easy].
        intros _ w U (c & [= <-] & B & _)%Lower. apply Qle_bool_iff in E. exact (Qle_trans _ _ _ E B).
      + intros _. apply nothing_valid. now intros w U (c & E & _)%Lower.
    - destruct (claimed C) as [L|]; [|easy]. destruct (Qle_bool L 0) eqn:E; [|easy].
      intros _ w U A. apply Qle_bool_iff in E. apply (Qle_trans _ _ _ E), A.
  Qed.

  Definition check : verdict :=
    if negb (is_well_formed I) then Rejected IllFormed else
    match match offered C with Some s => check_solution I (for_solution help) s | None => None end with
    | Some why => Rejected (BadSolution why)
    | None =>
      match failed C with
      | None => check_proof 64 None
      | Some k => match nth_error (failures I) (N.to_nat k) with
                  | Some failure => check_proof 64 (Some failure)
                  | None => Rejected NoSuchFailure
                  end
      end
    end.
End Check.

Theorem check_sound : forall help I C, check help I C = Accepted ->
  claim_holds I (claimed C) /\ forall s, offered C = Some s -> solution_holds I s.
Proof.
  intros help I C. unfold check. generalize 64%nat. intros depth.
  destruct (is_well_formed I) eqn:WF; [apply is_well_formed_sound in WF; cbn [negb]|easy].
  destruct (match offered C with Some _ => _ | None => _ end) eqn:Solved; [easy|]. intros H. split.
  - destruct (failed C) as [k|]; [destruct (nth_error _ _) eqn:E; [|discriminate]|];
      refine (check_proof_sound _ _ _ _ _ WF _ H); [|discriminate].
    intros S [= <-]. exact (nth_error_In _ _ E).
  - intros s E. rewrite E in Solved. exact (check_solution_sound _ _ _ WF Solved).
Qed.
