(** Ties can be broken so that no unique shortest path changes.

    Multiply all weights by a large number, and add to each arc a power of two of its own, which it
    shares with its reverse if weights are symmetric. The added sum tells which links a simple path
    uses, and a simple path from a given node is determined by its links. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Instance Walks.
Import ListNotations.
Open Scope Z_scope.

Definition power (k : N) : Z := 2 ^ Z.of_N k.

Lemma power_positive k : 0 < power k.
Proof. apply Z.pow_pos_nonneg; lia. Qed.

Lemma bits_of_powers l : NoDup l ->
  forall k, Z.testbit (total power l) (Z.of_N k) = true <-> In k l.
Proof.
  induction 1 as [|j l New _ IH]; intros k; [now rewrite Z.bits_0|].
  assert (Apart : Z.land (power j) (total power l) = 0).
  { apply Z.bits_inj'. intros n _. unfold power at 1.
    rewrite Z.land_spec, Z.bits_0, Z.pow2_bits_eqb by lia.
    destruct (Z.eqb_spec (Z.of_N j) n) as [<-|]; [|easy]. apply not_true_iff_false. now rewrite andb_true_l, IH. }
  rewrite total_cons, Z.add_nocarry_lxor, Z.lxor_lor, Z.lor_spec by easy. unfold power at 1.
  now rewrite orb_true_iff, IH, Z.pow2_bits_eqb, Z.eqb_eq, N2Z.inj_iff by lia.
Qed.

Definition reverses_pair_up (I : instance) : Prop :=
  forall a b, (a < arc_count I)%N -> reverse I a = Some b ->
    (b < arc_count I)%N /\ reverse I b = Some a /\ from I b = to I a /\ to I b = from I a.

Record balanced (I : instance) (S : state) (w : arc -> Z) : Prop := {
  none_negative : forall a, is_up I S a -> 0 <= w a;
  same_both_ways : symmetric I = true ->
    forall a b, is_up I S a -> is_up I S b -> reverse I a = Some b -> w a = w b }.

(** Under [w], every connected pair has one shortest path, which [r] gives. *)
Record without_ties (I : instance) (S : state) (w : arc -> Z) (r : node -> node -> list arc) := {
  still_balanced : balanced I S w;
  above_zero : forall a, is_up I S a -> 0 < w a;
  connected_shortest : forall s t q, walk I S s t q -> only_shortest I w S s t (r s t);
  empty_or_walk : forall s t, r s t = [] \/ walk I S s t (r s t) }.

Section Perturbation.
  Variables (I : instance) (S : state) (w : arc -> Z).
  Hypotheses (Paired : reverses_pair_up I) (Weights : balanced I S w).

  Let link (a : arc) : N := match reverse I a with Some b => N.min a b | None => a end.
  Let extra (a : arc) : Z := power (link a).
  Let large : Z := 1 + total extra (ids (arc_count I)).
  Let perturbed (a : arc) : Z := large * w a + extra a.

  Lemma same_link a b : is_up I S a -> is_up I S b -> link b = link a -> b = a \/ to I b = from I a.
  Proof.
    intros [A _] [B _] E. pose proof (Paired a) as PA. pose proof (Paired b) as PB. unfold link in E.
    destruct (reverse I a) as [x|] eqn:X, (reverse I b) as [y|] eqn:Y;
      try destruct (PA _ A eq_refl) as (_ & ? & ? & ?); try destruct (PB _ B eq_refl) as (_ & ? & ? & ?).
    - assert (b = a \/ b = x \/ y = a \/ y = x) by lia. clear E PA PB. intuition congruence.
    - assert (b = a \/ b = x) by lia. clear E PA PB. intuition congruence.
    - assert (b = a \/ y = a) by lia. clear E PA PB. intuition congruence.
    - auto.
  Qed.

  (** A simple path uses a link at its start only by its first arc. *)
  Lemma link_at_start a b p t : is_up I S a -> walk I S (from I a) t (b :: p) ->
    simple I (from I a) (b :: p) -> ~ In (link a) (map link p).
  Proof.
    intros A (_ & _ & _ & W) [New _]%NoDup_cons_iff (c & E & L)%in_map_iff. apply New.
    destruct (same_link a c A (walk_up _ _ _ _ _ _ W L) E) as [->| <-].
    - exact (from_visited _ _ _ _ _ _ W L).
    - right. now apply in_map.
  Qed.

  Lemma links_differ p : forall s t, walk I S s t p -> simple I s p -> NoDup (map link p).
  Proof.
    induction p as [|a p IH]; intros s t W Simple; constructor;
      destruct (proj1 (walk_cons _ _ _ _ _ _) W) as (A & <- & Rest).
    - now apply (link_at_start a a p t).
    - apply NoDup_cons_iff in Simple as [_ Simple]. eauto.
  Qed.

  Lemma extra_nonneg p : 0 <= total extra p.
  Proof. apply total_nonneg. intros a _. apply Z.lt_le_incl, power_positive. Qed.

  Lemma extra_determines p : forall q s t, walk I S s t p -> walk I S s t q ->
    simple I s p -> simple I s q -> total extra p = total extra q -> p = q.
  Proof.
    assert (Pos : forall a o, total extra [] <> total extra (a :: o)).
    { intros a o. pose proof (extra_nonneg o). pose proof (power_positive (link a)).
      rewrite total_cons. unfold extra at 2. cbn [total fold_right]. lia. }
    induction p as [|a p IH]; intros [|b q] s t P Q SP SQ E;
      [easy|now apply Pos in E|now symmetry in E; apply Pos in E|].
    assert (L : In (link a) (map link (b :: q))).
    { apply bits_of_powers; [eauto using links_differ|]. rewrite total_map. fold extra.
      rewrite <- E. unfold extra. rewrite <- total_map.
      apply bits_of_powers; [eauto using links_differ|now left]. }
    apply walk_cons in P as (A & <- & P).
    destruct L as [L|L]; [|now apply (link_at_start a b q t) in L].
    apply walk_cons in Q as (B & _ & Q). apply NoDup_cons_iff in SP as [_ SP], SQ as [New SQ].
    destruct (same_link a b A B L) as [->|Back]; [|now destruct New; left].
    rewrite !total_cons in E. f_equal. apply (IH q (to I a) t); auto; lia.
  Qed.

  Lemma extra_small s t p : walk I S s t p -> simple I s p -> total extra p < large.
  Proof.
    intros W Simple%simple_arcs. enough (total extra p <= total extra (ids (arc_count I))) by lia.
    apply total_incl; eauto using walk_ids. intros a _. apply Z.lt_le_incl, power_positive.
  Qed.

  Lemma perturbed_total p : total perturbed p = large * total w p + total extra p.
  Proof. unfold perturbed. now rewrite total_add, total_scale. Qed.

  Lemma perturbed_positive a : is_up I S a -> 0 < perturbed a.
  Proof.
    intros A%(none_negative _ _ _ Weights). pose proof (extra_nonneg (ids (arc_count I))).
    apply Z.add_nonneg_pos; [apply Z.mul_nonneg_nonneg; lia|apply power_positive].
  Qed.

  Lemma perturbed_balanced : balanced I S perturbed.
  Proof.
    split; [intros a A%perturbed_positive; lia|]. intros Sym a b A B E.
    unfold perturbed, extra, link. destruct (Paired a b (proj1 A) E) as (_ & -> & _).
    now rewrite E, N.min_comm, (same_both_ways _ _ _ Weights Sym a b).
  Qed.

  Lemma perturbed_keeps s t p : only_shortest I w S s t p -> only_shortest I perturbed S s t p.
  Proof.
    intros P. pose proof (shortest_simple _ _ _ (none_negative _ _ _ Weights) _ _ _ P) as Simple.
    destruct P as [W Less]. split; [easy|]. intros q Q Other. specialize (Less q Q Other).
    pose proof (extra_small _ _ _ W Simple). pose proof (extra_nonneg p). pose proof (extra_nonneg q).
    rewrite !perturbed_total. clearbody large. nia.
  Qed.

  Lemma least_is_only s t p : walk I S s t p ->
    (forall q, walk I S s t q -> total perturbed p <= total perturbed q) ->
    only_shortest I perturbed S s t p.
  Proof.
    intros P Least. split; [easy|]. intros q Q Other. apply Z.nle_gt. intros L. apply Other.
    assert (Simple : forall o, walk I S s t o -> total perturbed o <= total perturbed p -> simple I s o).
    { intros o O ?. destruct (simple_or_shorter _ _ _ (none_negative _ _ _ perturbed_balanced) _ _ _ O)
        as [|(x & a & ?%Least & _ & ?%perturbed_positive & ?)]; [easy|lia]. }
    pose proof (Simple q Q L) as SQ. pose proof (Simple p P (Z.le_refl _)) as SP.
    apply (extra_determines q p s t); auto.
    apply (Z.div_mod_unique large (total w q) (total w p)); eauto using extra_small, extra_nonneg.
    rewrite <- !perturbed_total. apply Z.le_antisymm; auto.
  Qed.

  Theorem break_ties : exists v r, without_ties I S v r /\
    (forall s t q, walk I S s t q -> total w (r s t) <= total w q) /\
    forall s t p, only_shortest I w S s t p -> only_shortest I v S s t p /\ r s t = p.
  Proof.
    set (least := least_walk I S perturbed (none_negative _ _ _ perturbed_balanced)).
    assert (Only : forall s t q, walk I S s t q ->
      only_shortest I perturbed S s t (proj1_sig (least s t))).
    { intros s t q Q. destruct (least s t) as (p & ? & Least). cbn.
      apply least_is_only; [now apply (Least q)|apply Least]. }
    exists perturbed, (fun s t => proj1_sig (least s t)). split; [|split].
    - split; eauto using perturbed_balanced, perturbed_positive.
      intros s t. apply (proj2_sig (least s t)).
    - intros s t o (q & Q & Simple & ?)%(simplify _ _ _ (none_negative _ _ _ Weights)).
      destruct (least s t) as (p & ? & Least). cbn [proj1_sig]. destruct (Least q Q) as [_ Le].
      pose proof (extra_small _ _ _ Q Simple). pose proof (extra_nonneg p). pose proof (extra_nonneg q).
      rewrite !perturbed_total in Le. clear Only least Least. clearbody large. nia.
    - intros s t p P%perturbed_keeps. split; [easy|].
      exact (shortest_unique _ _ _ _ _ _ _ (Only _ _ _ (proj1 P)) P).
  Qed.
End Perturbation.
