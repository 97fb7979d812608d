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

(** What does not depend on whether ties are split. *)
Section Common.
  Variables (I : instance) (C : certificate).
  Context {G : Type} (exec : G -> statement -> checked G) (in_lemma : G -> bool) (shown : G -> option (option Q)).

  Inductive run := Running (next : N) (g : G) | Ended (g : G) | Stopped (why : refusal).

  (** Runs up to 2^[depth] statements, and keeps none of them. *)
  Fixpoint advance (depth : nat) (next : N) (g : G) : run :=
    match depth with
    | O => match statement_at C next with
           | None => if in_lemma g then Stopped Misplaced else Ended g
           | Some x => match exec g x with
                       | Pass h => Running (N.succ next) h
                       | Refuse why => Stopped why
                       end
           end
    | S less => match advance less next g with Running next h => advance less next h | over => over end
    end.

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

  Definition run_steps (depth : nat) (failure : option state) (first : checked G) : verdict :=
    match first with
    | Refuse why => Rejected (BadStatement why)
    | Pass g =>
      match advance depth 0 g with
      | Running _ _ => Rejected Endless
      | Stopped why => Rejected (BadStatement why)
      | Ended h => judge failure (shown h)
      end
    end.

  Definition check_with (solved : solution -> option solution_fault) (proved : option state -> verdict) : verdict :=
    if negb (is_well_formed I) then Rejected IllFormed else
    match match offered C with Some s => solved s | None => None end with
    | Some why => Rejected (BadSolution why)
    | None =>
      match failed C with
      | None => proved None
      | Some k => match nth_error (failures I) (N.to_nat k) with
                  | Some failure => proved (Some failure)
                  | None => Rejected NoSuchFailure
                  end
      end
    end.

  Lemma check_with_sound solved proved : check_with solved proved = Accepted -> well_formed I /\
    (exists failure, (forall S, failure = Some S -> In S (failures I)) /\ proved failure = Accepted) /\
    forall s, offered C = Some s -> solved s = None.
  Proof.
    unfold check_with. destruct (is_well_formed I) eqn:WF; [apply is_well_formed_sound in WF; cbn [negb]|easy].
    destruct (match offered C with Some _ => _ | None => _ end) eqn:Solved; [easy|]. intros H.
    split; [easy|]. split; [|intros s E; now rewrite E in Solved].
    destruct (failed C) as [k|]; [|now exists None]. destruct (nth_error _ _) as [F|] eqn:E; [|easy].
    exists (Some F). split; [|easy]. intros S [= <-]. exact (nth_error_In _ _ E).
  Qed.

  Variable sound : G -> Prop.
  Hypothesis exec_sound : forall g x h, sound g -> exec g x = Pass h -> sound h.

  Lemma advance_sound depth : forall next g, sound g ->
    match advance depth next g with Running _ h | Ended h => sound h | Stopped _ => True end.
  Proof.
    induction depth as [|less IH]; intros next g Sound; cbn [advance].
    - destruct (statement_at C next) as [x|]; [|now destruct (in_lemma g)].
      destruct (exec g x) eqn:E; [eapply exec_sound; eassumption|easy].
    - pose proof (IH next g Sound) as H. destruct (advance less next g); [now apply IH|easy..].
  Qed.

  (** [U] stands for the congestion of some valid weights. *)
  Lemma run_steps_sound depth failure first U : (forall g, first = Pass g -> sound g) -> (0 <= U)%Q ->
    (forall g cutoff, sound g -> shown g = Some cutoff -> exists c, cutoff = Some c /\ (c <= U)%Q /\
      (failure = None -> forall X, max_intact I = Some X -> (0 <= X)%Q -> (c <= X)%Q)) ->
    run_steps depth failure first = Accepted -> match claimed C with Bound L => (L <= U)%Q | Infeasible => False end.
  Proof.
    unfold run_steps. intros Start Real Lower. destruct first as [g|]; [|easy].
    pose proof (advance_sound depth 0 g (Start g eq_refl)) as Sound. destruct (advance depth 0 g) as [|h|]; [easy| |easy].
    unfold judge. destruct (shown h) as [cutoff|] eqn:Shown.
    - destruct (Lower h cutoff Sound Shown) as (c & -> & B & Capped). destruct (above_cap failure c) eqn:Cap.
      + unfold above_cap in Cap. destruct failure; [discriminate|]. destruct (max_intact I) as [X|]; [|discriminate].
        apply andb_true_iff in Cap as [Sign%Qle_bool_iff Above].
        apply (Capped eq_refl X eq_refl), Qle_bool_iff in Sign. now rewrite Sign in Above.
      + destruct (claimed C) as [L|]; [|easy]. destruct (Qle_bool L c) eqn:E; [|easy].
        intros _. apply Qle_bool_iff in E. exact (Qle_trans _ _ _ E B).
    - destruct (claimed C) as [L|]; [|easy]. destruct (Qle_bool L 0) eqn:E; [|easy].
      intros _. apply Qle_bool_iff in E. exact (Qle_trans _ _ _ E Real).
  Qed.
End Common.

Section Check.
  Variables (help : helpers) (I : instance) (C : certificate).

  Definition check_proof (depth : nat) (failure : option state) : verdict :=
    match reduce (for_reductions help) I failure (reductions C) with
    | inr (position, why) => Rejected (BadReduction position why)
    | inl P => run_steps I C (exec (for_steps help)) in_lemma shown depth failure (start (for_steps help) P)
    end.

  Lemma check_proof_sound depth failure : well_formed I -> (forall S, failure = Some S -> In S (failures I)) ->
    check_proof depth failure = Accepted -> claim_holds I (claimed C).
  Proof.
    unfold check_proof. intros WF Listed. destruct (reduce _ _ _ _) as [P|[]] eqn:Reduced; [|easy]. intros Run.
    assert (Claim : forall w U, achieves I w U -> match claimed C with Bound L => (L <= U)%Q | Infeasible => False end).
    { intros w U Valid. apply (run_steps_sound I C _ _ _ (sound P)) with (5 := Run).
      - intros g x h. apply exec_sound.
      - apply start_sound.
      - apply Valid.
      - intros g c G Shown. eapply reduce_sound; eauto using shown_sound. }
    destruct (claimed C); [exact Claim|]. intros w [U Valid]. exact (Claim w U Valid).
  Qed.

  Definition check : verdict := check_with I C (check_solution I (for_solution help)) (check_proof 64).
End Check.

Theorem check_sound : forall help I C, check help I C = Accepted ->
  claim_holds I (claimed C) /\ forall s, offered C = Some s -> solution_holds I s.
Proof.
  intros help I C. unfold check. generalize 64%nat.
  intros depth (WF & (failure & Listed & Proof) & Solved)%check_with_sound. split.
  - exact (check_proof_sound _ _ _ _ _ WF Listed Proof).
  - intros s E%Solved. exact (check_solution_sound _ _ _ WF E).
Qed.
