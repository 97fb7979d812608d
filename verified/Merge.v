(** Demands with the same ends merge: their volumes add and their least bounds hold. They have one
    path, so no load changes. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Instance Table Walks Perturb Lans Carried.
Import ListNotations.
Open Scope Z_scope.

Section Group.
  Context {K A : Type} `{Key K} (key : A -> K).

  Definition by_key : list A -> table K (list A) :=
    fold_right (fun x t => set t (key x) (x :: get_or [] t (key x))) Empty.
  Definition group (l : list A) : list (K * list A) := entries (by_key l).

  Lemma group_total f l : total (fun g => total f (snd g)) (group l) = total f l.
  Proof.
    unfold group. induction l as [|x l IH]; [easy|]. cbn [by_key fold_right]. fold (by_key l).
    rewrite total_set, IH. unfold get_or. cbn [snd]. rewrite !total_cons.
    destruct (get _ _); cbn [total fold_right]; lia.
  Qed.

  Lemma group_members l : forall k xs x, In (k, xs) (group l) -> In x xs -> In x l /\ key x = k.
  Proof.
    induction l as [|y l IH]; [easy|]. intros k xs x [[= -> ->]|G]%entries_set X.
    - destruct X as [->|X]; [auto with datatypes|]. unfold get_or in X.
      destruct (get _ _) eqn:G in X; [|easy]. destruct (IH _ _ _ (get_entries _ _ _ G) X).
      auto with datatypes.
    - destruct (IH _ _ _ G X). auto with datatypes.
  Qed.
End Group.

Definition tighter (a b : option Z) : option Z :=
  match a, b with Some x, Some y => Some (Z.min x y) | None, c | c, None => c end.

Lemma at_most_tightest {A} (bound : A -> option Z) x l : (forall d, In d l -> at_most x (bound d)) ->
  at_most x (fold_right (fun d => tighter (bound d)) None l).
Proof.
  induction l as [|d l IH]; intros H; [easy|]. cbn. pose proof (H d (or_introl eq_refl)) as First.
  specialize (IH (fun e E => H e (or_intror E))).
  destruct (bound d), (fold_right _ _ _); cbn; auto. intros b [= <-]. apply Z.min_glb; auto.
Qed.

Section Merge.
  Variable I : instance.

  Definition joined (g : node * node * list demand) : option demand :=
    match snd g with
    | [] => None
    | [d] => Some d
    | ds =>
      let sum m := total (fun d => volume d m) ds in
      let sums := tabulate (ids (matrix_count I)) sum in
      Some {| source := fst (fst g); target := snd (fst g); volume := recall sums sum;
              max_delay := fold_right (fun d => tighter (max_delay d)) None ds;
              max_hops := fold_right (fun d => tighter (max_hops d)) None ds;
              pinned := flat_map pinned ds |}
    end.

  Definition merge (ds : list demand) : list demand :=
    filter_map joined (group (fun d => (source d, target d)) ds).

  Lemma merge_load ds r m a : load_of (merge ds) r m a = load_of ds r m a.
  Proof.
    unfold load_of, merge, filter_map.
    rewrite total_flat_map, <- (group_total (fun d => (source d, target d)) _ ds).
    apply total_ext. intros [[s t] xs] G. unfold joined. cbn [fst snd].
    destruct xs as [|x [|y xs]]; try reflexivity. rewrite total_cons, Z.add_0_r.
    cbn [source target volume]. rewrite recall_tabulate, put_total. apply total_ext.
    intros d D. now destruct (group_members _ _ _ _ _ G D) as [_ [= -> ->]].
  Qed.

  Lemma merge_serves S w r ds : (forall d, In d ds -> serves I S w d (path_of r d)) ->
    forall d, In d (merge ds) -> serves I S w d (path_of r d).
  Proof.
    intros Served e ([[s t] xs] & G & E)%in_filter_map.
    assert (All : forall d, In d xs -> serves I S w d (r s t) /\ source d = s /\ target d = t).
    { intros d D. destruct (group_members _ _ _ _ _ G D) as [? [= <- <-]]. auto. }
    destruct xs as [|x xs]; [easy|]. destruct (All x (or_introl eq_refl)) as (X & <- & <-).
    destruct xs as [|y xs]; [now injection E as <-|]. unfold joined in E. cbn [fst snd] in E.
    remember (x :: y :: xs) as l eqn:Hide. clear Hide. injection E as <-.
    split; cbn [source target volume max_delay max_hops pinned]; try apply X.
    1, 2: apply at_most_tightest; now intros d [[] _]%All.
    - intros q (d & [[] _]%All & ?)%in_flat_map. auto.
    - intros m M. rewrite recall_tabulate. apply total_nonneg. intros d [[] _]%All. auto.
  Qed.

  Theorem merge_sound L S ds : carried I L S ds -> carried I L S (merge ds).
  Proof.
    intros (w & r & [Weights Served Loads]). exists w, r. split; [easy|now apply merge_serves|].
    intros m a. rewrite merge_load. apply Loads.
  Qed.
End Merge.

(** The greatest common divisor and the sum of a matrix's volumes. *)
Definition common_divisor (ds : list demand) (m : matrix) : Z :=
  Z.max 1 (fold_right (fun d => Z.gcd (volume d m)) 0 ds).
Definition all_volume (ds : list demand) (m : matrix) : Z := total (fun d => volume d m) ds.

Lemma common_divides ds m d : In d ds -> (common_divisor ds m | volume d m).
Proof.
  intros D. unfold common_divisor. apply Z.max_case; [apply Z.divide_1_l|].
  induction ds as [|e ds IH]; [easy|]. destruct D as [->|D]; [apply Z.gcd_divide_l|].
  exact (Z.divide_trans _ _ _ (Z.gcd_divide_r _ _) (IH D)).
Qed.

(** This holds of a load, and of any other sum of some of the volumes. *)
Lemma some_volumes ds m (f : demand -> Z) :
  (forall d, In d ds -> 0 <= volume d m /\ (f d = 0 \/ f d = volume d m)) ->
  (common_divisor ds m | total f ds) /\ total f ds <= all_volume ds m.
Proof.
  intros H. split; [apply total_divide|apply total_le]; intros d D; destruct (H d D) as [? [-> | ->]];
    auto using Z.divide_0_r, common_divides with zarith.
Qed.
