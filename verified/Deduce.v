(** A step: a rule's test, run once, or once for each literal with that literal assumed false. *)

From Coq Require Import List Bool.
From Uspr Require Import Spec Routing Syntax Paths Index Knowledge.
Import ListNotations.

(** A test takes the work that is kept from earlier literals, what is known without and with the
    assumption, and the literal. If it finds a contradiction, it returns the work to keep. *)
Definition test (A : Type) := A -> knowledge -> knowledge -> option literal -> option A.

Definition plain (contradicts : knowledge -> option literal -> bool) : test unit :=
  fun _ _ assumed goal => if contradicts assumed goal then Some tt else None.

(** What is known after the step, or [None] if it closes its lemma or proof. *)
Fixpoint deduce {A} (C : index) (t : test A) (work : A) (K : knowledge) (ls : list literal)
    : checked (option knowledge) :=
  match ls with
  | [] => Pass (Some K)
  | l :: rest =>
    if negb (is_literal C l) then Refuse (BadLiteral l) else
    match assume C K (negate l) with
    | None => deduce C t work K rest
    | Some assumed =>
      match t work K assumed (Some l), assume C K l with
      | None, _ => Refuse (NotImplied l)
      | Some _, None => Pass None
      | Some work, Some K => deduce C t work K rest
      end
    end
  end.

Definition conclude {A} (C : index) (t : test A) (work : A) (K : knowledge) (ls : list literal) :=
  match ls with
  | [] => if t work K K None then Pass None else Refuse NoContradiction
  | _ => deduce C t work K ls
  end.

Section Sound.
  Context {C : index} {R : routing} (HC : describes C) (HR : routes C R).

  Definition denied (goal : option literal) : Prop := forall l, goal = Some l -> truth C R l = false.

  Definition test_sound {A} (valid : A -> Prop) (t : test A) : Prop :=
    forall work K assumed goal next, valid work -> agrees C R K -> t work K assumed goal = Some next ->
      valid next /\ ~ (agrees C R assumed /\ denied goal).

  (** The routing survives the step, which therefore closes nothing. *)
  Definition survives (result : checked (option knowledge)) : Prop :=
    match result with Pass (Some K) => agrees C R K | Pass None => False | Refuse _ => True end.

  Lemma conclude_sound {A} valid (t : test A) work K ls :
    test_sound valid t -> valid work -> agrees C R K -> survives (conclude C t work K ls).
  Proof.
    intros Sound. assert (Deduce : forall work K, valid work -> agrees C R K -> survives (deduce C t work K ls)).
    { clear work K. induction ls as [|l ls IH]; intros work K V Agree; [easy|]. cbn [deduce].
      destruct (negb _); [easy|]. destruct (assume C K (negate l)) as [assumed|] eqn:E; [|auto].
      destruct (t work K assumed (Some l)) as [next|] eqn:T; [|easy].
      destruct (Sound _ _ _ _ _ V Agree T) as [V' Refuted], (truth C R l) eqn:True.
      - destruct (assume_sound HC HR K l Agree True) as (K' & -> & ?). auto.
      - destruct (assume_sound HC HR K (negate l) Agree) as (K' & ? & ?); [now rewrite truth_negate, True|].
        destruct Refuted. split; [now replace assumed with K' by congruence|now intros ? [= <-]]. }
    intros V Agree. destruct ls; [cbn|now apply Deduce].
    destruct (t work K K None) eqn:T; [|easy]. now apply (Sound _ _ _ _ _ V Agree T).
  Qed.

  Lemma plain_sound contradicts K ls :
    (forall assumed goal, agrees C R assumed -> denied goal -> contradicts assumed goal = true -> False) ->
    agrees C R K -> survives (conclude C (plain contradicts) tt K ls).
  Proof.
    intros H. apply (conclude_sound (fun _ => True)); [|easy]. intros _u ? assumed goal ? _ _. unfold plain.
    destruct (contradicts assumed goal) eqn:E; [|easy]. split; [easy|]. intros []. eauto.
  Qed.
End Sound.
