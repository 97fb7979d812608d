(** From an instance, a state and the folds of a proof to the problem that its steps refute, where
    ties are split. *)

From Coq Require Import List ZArith QArith Bool Lia.
From Uspr Require Import Spec SplitSpec Instance Table Routing SplitRouting Walks Counting Lans Carried States.
From Uspr Require Import Fold Merge Reduced Reduce Tied Mean Spread SplitFold.
Import ListNotations.
Open Scope Z_scope.

Fixpoint fold_all (I : instance) (S : state) (ds : list demand) (k : N) (rs : list reduction) :
    problem + N * objection :=
  match rs with
  | [] => inl (whole I S (merge I ds))
  | Fold v :: rest =>
    if negb (forallb unpinned ds) then inr (k, Pinned) else
    match fold I S v ds with inl (T, es) => fold_all I T es (N.succ k) rest | inr why => inr (k, why) end
  | _ => inr (k, NeedsUniquePaths)
  end.

Definition reduce (o : guide) (I : instance) (failure : option state) (rs : list reduction) :
    problem + N * objection :=
  match failure with
  | None => fold_all I (intact I) (demands I) 0 rs
  | Some F => fold_all I F (surviving o I F) 0 rs
  end.

Section Sound.
  Variables (I : instance) (w : arc -> Z) (X : Q).

  Lemma merge_worth E ds : total (worth I E) (merge I ds) = total (worth I E) ds.
  Proof.
    unfold merge, filter_map. rewrite total_flat_map, <- (group_total (fun d => (source d, target d)) _ ds).
    apply total_ext. intros [[s t] xs] G. unfold joined. cbn [fst snd].
    destruct xs as [|x [|y xs]]; try reflexivity. rewrite total_cons, Z.add_0_r. unfold worth. rewrite total_swap.
    apply total_ext. intros m _. cbn [source target volume]. rewrite recall_tabulate, Z.mul_comm, <- total_scale.
    apply total_ext. intros d D. destruct (group_members _ _ _ _ _ G D) as [_ [= -> ->]]. lia.
  Qed.

  Lemma merge_spread S ds : spread I w X S ds -> spread I w X S (merge I ds).
  Proof.
    intros [Weights Served Pays]. split; [easy| |intros next price E; rewrite merge_worth; apply Pays].
    intros e ([[s t] xs] & G & E)%in_filter_map.
    assert (All : forall d, In d xs -> is_served I w S d /\ source d = s /\ target d = t).
    { intros d D. destruct (group_members _ _ _ _ _ G D) as [? [= <- <-]]. auto. }
    destruct xs as [|x xs]; [easy|]. destruct (All x (or_introl eq_refl)) as (First & <- & <-).
    destruct xs as [|y xs]; [now injection E as <-|]. unfold joined in E. cbn [fst snd] in E.
    remember (x :: y :: xs) as l eqn:Hide. clear Hide. injection E as <-. split; cbn [source target volume].
    - intros m M. rewrite recall_tabulate. apply total_nonneg. intros d [[] _]%All. auto.
    - apply First.
    - intros p P. assert (Each : forall d, In d l -> may_take I S d p).
      { intros d (D & Source & Target)%All. apply D. now rewrite Source, Target. }
      split; [now apply First|..]; cbn [max_delay max_hops pinned].
      1, 2: apply at_most_tightest; now intros d []%Each.
      intros q (d & []%Each & ?)%in_flat_map. auto.
  Qed.

  Lemma whole_spreads S ds c : spread I w X S ds -> (forall b, c = Some b -> (X < b)%Q) -> spreads (whole I S ds) c.
  Proof.
    intros [Weights Served Pays] Above.
    assert (Good : forall d p, In d ds -> shortest I w S (source d) (target d) p -> acceptable (whole I S ds) d p).
    { intros d p D%Served P. destruct (every_path _ _ _ _ D p P). split; [split; [apply P|easy]|].
      split; [exact (tied_simple _ _ _ Weights _ _ _ P)|easy]. }
    split; [intros d D; destruct (one_path _ _ _ _ (Served d D)); eauto|].
    intros b price least Less%Above Pos Room Least. change (priced_capacity _ price) with (room I S price) in *.
    apply (Qle_lt_trans _ (X * inject_Z (room I S price))); [|apply Qmult_lt_compat_r; [now rewrite Zlt_Qlt in Room|easy]].
    destruct (some_next_hops I w S Weights) as [next Next].
    destruct (common_multiple (most_ways I S)) as (D & Positive & Divides); [pose proof (ways_range I S (next 0%N) 0%N); lia|].
    pose proof (scale_positive D Positive (longest I)) as Scale. set (K := scale D (longest I)) in *.
    set (E := fun m t => mean I S next D t (price m) (longest I)).
    assert (Cheap : K * total least ds <= total (worth I E) ds).
    { rewrite <- total_scale. apply total_le. intros d In. destruct (one_path _ _ _ _ (Served d In)) as [p P].
      unfold worth, E. rewrite <- mean_linear. set (cost := fun a => total _ _).
      destruct (cheap_path I w S next D _ Weights Next Positive Divides cost _ _ P) as (q & Q & <-).
      apply Z.mul_le_mono_pos_l; [easy|]. rewrite (Least d q In (Good d q In Q)). unfold cost. rewrite total_swap.
      apply total_le. intros m _. now rewrite total_scale. }
    assert (Paid : (inject_Z (total (worth I E) ds) <= X * inject_Z (room I S (fun m a => K * price m a)%Z))%Q).
    { apply (Pays next); [easy|intros m a; specialize (Pos m a); nia|]. intros m t. now apply (mean_is_below I w S). }
    replace (room I S (fun m a => K * price m a)) with (K * room I S price) in Paid.
    - rewrite Zle_Qle in Cheap. apply (Qle_trans _ _ _ Cheap) in Paid. unfold Qle in *.
      cbn [Qnum Qden Qmult inject_Z demands network whole with_demands] in *. apply (Z.mul_le_mono_pos_l _ _ K Scale). lia.
    - unfold room. rewrite <- total_scale. apply total_ext. intros m _. rewrite <- total_scale. apply total_ext. lia.
  Qed.

  Lemma fold_all_sound P c rs : well_formed I -> (forall b, c = Some b -> (X < b)%Q) -> forall S ds k,
    fold_all I S ds k rs = inl P -> spread I w X S ds -> spreads P c.
  Proof.
    intros Formed Above. induction rs as [|[|v|] rs IH]; intros S ds k; cbn [fold_all]; try discriminate.
    - intros [= <-] Spread. now apply whole_spreads; [apply merge_spread|].
    - destruct (negb _); [easy|]. destruct (fold I S v ds) as [[T es]|] eqn:E; [|easy]. eauto using split_fold_sound.
  Qed.
End Sound.

Theorem reduce_sound o I failure rs P c :
  well_formed I -> (forall S, failure = Some S -> In S (failures I)) ->
  reduce o I failure rs = inl P -> ~ spreads P c -> forall w U, split_achieves I w U ->
  exists bound, c = Some bound /\ (bound <= U)%Q /\
    (failure = None -> forall X, max_intact I = Some X -> (0 <= X)%Q -> (bound <= X)%Q).
Proof.
  intros Formed State Reduced Refuted w U Valid.
  assert (Reached : forall X, X = U \/ failure = None /\ max_intact I = Some X -> ~ forall b, c = Some b -> (X < b)%Q).
  { intros X Which Above. destruct failure as [S|]; apply Refuted, (fold_all_sound I w X _ _ _ Formed Above _ _ _ Reduced).
    - destruct Which as [->|[[=] _]]. apply failure_spread; auto.
    - apply (intact_spread I w Formed U Valid). tauto. }
  destruct c as [bound|]; [|destruct (Reached U); now auto]. exists bound.
  split; [easy|]. split; [|intros ? X ? ?]; apply Qnot_lt_le; intros Less;
    [apply (Reached U)|apply (Reached X)]; auto; now intros ? [= <-].
Qed.
