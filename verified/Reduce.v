(** From an instance, a state and the reductions of a proof to the problem that its steps refute. *)

From Coq Require Import List ZArith QArith Bool Lia.
From Uspr Require Import Spec Instance Routing Walks Perturb Lans Carried States Drop Fold Merge Reduced Part.
Import ListNotations.
Open Scope Z_scope.

Inductive reduction := Drop (a b : arc) | Fold (v : node) | Part (m : matrix) (K : list node).

Definition unpinned (d : demand) : bool := match pinned d with [] => true | _ => false end.

(** A refusal comes with the position of its reduction, of which the first in [rs] has [k]. *)
Fixpoint apply_all (o : guide) (I : instance) (S : state) (ds : list demand) (k : N) (rs : list reduction) :
    problem + N * objection :=
  match rs with
  | [] => inl (whole I S (merge I ds))
  | x :: rest =>
    if negb (forallb unpinned ds) then inr (k, Pinned) else
    match x with
    | Drop a b =>
      match drop I ds S a b with inl T => apply_all o I T ds (N.succ k) rest | inr why => inr (k, why) end
    | Fold v =>
      match fold I S v ds with inl (T, es) => apply_all o I T es (N.succ k) rest | inr why => inr (k, why) end
    | Part m K =>
      match part o I S (merge I ds) m K, rest with
      | inl P, [] => inl P
      | inl _, _ => inr (k, PartNotLast)
      | inr why, _ => inr (k, why)
      end
    end
  end.

Definition reduce (o : guide) (I : instance) (failure : option state) (rs : list reduction) :
    problem + N * objection :=
  match failure with
  | None => apply_all o I (intact I) (demands I) 0 rs
  | Some F => apply_all o I F (surviving o I F) 0 rs
  end.

Lemma apply_all_sound o I L P rs : reverses_pair_up I -> forall S ds k,
  apply_all o I S ds k rs = inl P -> carried I L S ds -> ~ refuted P (cutoff L).
Proof.
  intros Paired. induction rs as [|x rs IH]; intros S ds k; cbn [apply_all].
  - intros [= <-] C. now apply whole_sound, merge_sound.
  - destruct (forallb unpinned ds) eqn:Free; [cbn [negb]|easy]. destruct x as [a b|v|m K].
    + destruct (drop I ds S a b) eqn:E; [|easy]. intros Rest C. apply (IH _ _ _ Rest).
      revert E C. apply drop_sound; [easy|]. intros d D.
      apply (proj1 (forallb_forall _ _) Free) in D. unfold unpinned in D. now destruct (pinned d).
    + destruct (fold I S v ds) as [[T es]|] eqn:E; [|easy]. eauto using fold_sound.
    + destruct (part _ _ _ _ m K) eqn:E, rs; try discriminate. intros [= <-] C%merge_sound.
      exact (part_sound _ _ _ _ _ _ _ _ Paired E C).
Qed.

Theorem reduce_sound o I failure rs P c :
  well_formed I -> (forall S, failure = Some S -> In S (failures I)) ->
  reduce o I failure rs = inl P -> refuted P c -> forall w U, achieves I w U ->
  exists bound, c = Some bound /\ (bound <= U)%Q /\
    (failure = None -> forall X, max_intact I = Some X -> (0 <= X)%Q -> (bound <= X)%Q).
Proof.
  intros Formed State Reduced Refuted w U Valid.
  assert (Reached : forall X, (0 <= X)%Q -> X = U \/ failure = None /\ max_intact I = Some X ->
    ~ forall b, c = Some b -> (X < b)%Q).
  { intros X Real Which Above.
    set (L := {| cutoff := c; cutoff_positive := fun b E => Qle_lt_trans _ _ _ Real (Above b E) |}).
    destruct failure as [S|]; apply (apply_all_sound _ _ L _ _ (wf_reverse _ Formed) _ _ _ Reduced); auto.
    - destruct Which as [->|[[=] _]]. apply (failure_carried I L w U); auto.
    - apply (intact_carried I L w U); auto. destruct Which as [->|[_ ?]]; eauto. }
  pose proof (not_negative _ _ _ Valid) as Real.
  destruct c as [bound|]; [|destruct (Reached U); now auto]. exists bound.
  split; [easy|]. split; [|intros ? X ? ?]; apply Qnot_lt_le; intros Less;
    [apply (Reached U)|apply (Reached X)]; auto; now intros ? [= <-].
Qed.
