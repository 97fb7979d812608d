(** The mean price that split traffic pays, and a shortest path that costs no more. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec SplitSpec Instance Walks Counting Lans Tied.
Import ListNotations.
Open Scope Z_scope.

Lemma common_multiple n : 0 <= n -> exists D, 0 < D /\ forall k, 0 < k <= n -> (k | D).
Proof.
  revert n. apply natlike_ind; [exists 1; split; lia|]. intros n ? (D & ? & Divides).
  exists (D * Z.succ n). split; [nia|]. intros k ?. destruct (Z.eq_dec k (Z.succ n)) as [->|].
  - apply Z.divide_factor_r.
  - apply Z.divide_mul_l, Divides. lia.
Qed.

Section Mean.
  Variables (I : instance) (w : arc -> Z) (S : state) (next : node -> arc -> bool) (D : Z) (t : node).
  Hypotheses (Weights : admissible I S w) (Next : next_hops_are I w S next)
    (Positive : 0 < D) (Divides : forall k, 0 < k <= most_ways I S -> (k | D)).
  Notation ways := (ways I S (next t)).
  Notation mix := (mix I S (next t)).

  Fixpoint scale (n : nat) : Z := match n with O => 1 | Datatypes.S k => D * scale k end.

  Lemma scale_positive n : 0 < scale n.
  Proof. induction n; cbn [scale]; nia. Qed.

  (** The mean price of the first [n] hops, times [scale n], which keeps it whole. *)
  Fixpoint mean (price : arc -> Z) (n : nat) (v : node) : Z :=
    match n with
    | O => 0
    | Datatypes.S k => D / ways v * mix (fun a => scale k * price a + mean price k (to I a)) v
    end.

  Lemma no_ways g v : ways v = 0 -> mix g v = 0.
  Proof.
    intros None. apply total_zero. intros a [A <-]%in_arcs_with. destruct (next t a) eqn:E.
    - pose proof (has_ways I S _ a A E). lia.
    - now rewrite (proj2 (share_range I S _ a) E).
  Qed.

  Lemma mean_eq price k v :
    mean price (Datatypes.S k) v * ways v = D * mix (fun a => scale k * price a + mean price k (to I a)) v.
  Proof.
    cbn [mean]. pose proof (ways_range I S (next t) v). destruct (Z.eq_dec (ways v) 0) as [E|].
    - rewrite no_ways by easy. ring.
    - destruct (Divides (ways v)) as [q E]; [lia|]. rewrite E at 1. rewrite Z.div_mul by easy.
      generalize (mix (fun a => scale k * price a + mean price k (to I a)) v). intros. rewrite E. ring.
  Qed.

  Lemma mean_linear {A} (c : A -> Z) price l n : forall v,
    mean (fun a => total (fun m => c m * price m a) l) n v = total (fun m => c m * mean (price m) n v) l.
  Proof.
    induction n as [|k IH]; intros v; cbn [mean]; [symmetry; apply total_zero; lia|]. unfold Tied.mix.
    rewrite (total_ext _ (fun a => total (fun m =>
      c m * (share I S (next t) a * (scale k * price m a + mean (price m) k (to I a)))) l)).
    - rewrite total_swap, <- total_scale. apply total_ext. intros m _. rewrite total_scale. ring.
    - intros a _. rewrite IH, <- total_scale, <- total_add, <- total_scale. apply total_ext. intros. ring.
  Qed.

  Lemma mean_is_below price n : (forall a, 0 <= price a) ->
    below_mean I S (next t) t (fun a => scale n * price a) (mean price n).
  Proof.
    intros Pos.
    assert (Part : forall v, 0 <= D / ways v) by (intros; apply Z_div_nonneg_nonneg; [lia|apply ways_range]).
    assert (Real : forall k v, 0 <= mean price k v).
    { induction k as [|k IH]; intros v; [easy|]. apply Z.mul_nonneg_nonneg, total_nonneg; [easy|]. intros a _.
      pose proof (scale_positive k). auto using Z.mul_nonneg_nonneg, Z.add_nonneg_nonneg, share_nonneg with zarith. }
    assert (Grows : forall k v, D * mean price k v <= mean price (Datatypes.S k) v).
    { induction k as [|k IH]; intros v; [rewrite Z.mul_0_r; apply Real|]. remember (Datatypes.S k) as j eqn:J.
      rewrite J at 1. cbn [mean]. rewrite Z.mul_shuffle3, <- mix_scale. apply Z.mul_le_mono_nonneg_l, mix_le; [easy|].
      intros a _ _. specialize (IH (to I a)). subst j. cbn [scale]. lia. }
    split; [|apply Real|].
    - destruct n; [easy|]. cbn [mean]. apply Z.mul_eq_0. right. apply total_zero. intros a [_ From]%in_arcs_with.
      rewrite (proj2 (share_range _ _ _ _)); [easy|]. apply not_true_iff_false.
      now intros [_ ?]%(next_hop_is I w S Weights).
    - intros v. apply (Z.mul_le_mono_pos_l _ _ D Positive). rewrite <- mean_eq, Z.mul_assoc.
      apply Z.mul_le_mono_nonneg_r; [apply ways_range|apply Grows].
  Qed.

  (** At each node, take the next hop after which the mean is least. *)
  Lemma cheap_within price n : forall v p, shortest I w S v t p ->
    (forall q, shortest I w S v t q -> (length q <= n)%nat) ->
    exists q, shortest I w S v t q /\ scale n * total price q <= mean price n v.
  Proof.
    induction n as [|k IH]; intros v p P Short.
    { exists p. pose proof (Short p P). now destruct p. }
    destruct p as [|b p].
    { exists []. split; [easy|]. destruct P as [-> _]. cbn [mean]. rewrite total_nil, Z.mul_0_r.
      unfold Tied.mix. rewrite total_zero; [lia|]. intros a [_ From]%in_arcs_with.
      rewrite (proj2 (share_range _ _ _ _)); [easy|]. apply not_true_iff_false.
      now intros [_ ?]%(next_hop_is I w S Weights). }
    destruct (tied_cons _ _ _ _ _ _ _ P) as ([B _] & From & _).
    assert (First : next t b = true) by (apply Next; rewrite From; eauto).
    pose proof (has_ways I S _ b B First) as Ways. rewrite From in Ways.
    pose proof (mean_eq price k v) as Mean. set (g := fun a => _) in Mean.
    destruct (least_member g b (filter (next t) (arcs_with I (from I) v))) as (a & A & Least).
    assert (from I a = v /\ next t a = true) as [<- [o O]%Next].
    { now destruct A as [<-|[[_ ?]%in_arcs_with ?]%filter_In]. }
    destruct (IH (to I a) o) as (q & Q & Cheap); [apply (tied_cons _ _ _ _ _ _ _ O)|..].
    { intros q Q%(tied_swap _ _ _ _ _ _ _ _ O)%Short. cbn in Q. lia. }
    exists (a :: q). split; [exact (tied_swap _ _ _ _ _ _ _ _ O Q)|].
    apply (Z.mul_le_mono_pos_r _ _ _ Ways). rewrite Mean. cbn [scale]. rewrite <- !Z.mul_assoc.
    apply Z.mul_le_mono_pos_l; [easy|]. rewrite Z.mul_assoc, <- mix_const. apply mix_le. intros c C E.
    rewrite <- (Least c) by (right; now apply filter_In). unfold g. sums. lia.
  Qed.

  Definition longest : nat := length (ids (arc_count I)).

  Theorem cheap_path price v p : shortest I w S v t p ->
    exists q, shortest I w S v t q /\ scale longest * total price q <= mean price longest v.
  Proof.
    intros P. apply (cheap_within _ _ _ _ P). intros q Q.
    apply NoDup_incl_length; [eapply simple_arcs, tied_simple; eassumption|eapply walk_ids, Q].
  Qed.
End Mean.
