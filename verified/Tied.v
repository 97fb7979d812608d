(** Shortest paths that may tie, and the share of a node's traffic that each next hop gets. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec SplitSpec Instance Walks Counting Lans Paths.
Import ListNotations.
Open Scope Z_scope.

Lemma upto_ids n : upto n = ids n.
Proof. now rewrite ids_seq. Qed.

Lemma in_arcs_with I side v a : In a (arcs_with I side v) <-> (a < arc_count I)%N /\ side a = v.
Proof. unfold arcs_with. now rewrite filter_In, upto_ids, in_ids, N.eqb_eq. Qed.

Section Tied.
  Variables (I : instance) (w : arc -> Z) (S : state).
  Notation shortest := (shortest I w S).
  Notation out := (arcs_with I (from I)).

  Lemma tied_cons s t a p : shortest s t (a :: p) -> is_up I S a /\ from I a = s /\ shortest (to I a) t p.
  Proof.
    intros [(A & From & W)%walk_cons Least]. do 3 (split; [easy|]). intros q Q.
    apply (Z.add_le_mono_l _ _ (w a)), (Least (a :: q)). now apply walk_cons.
  Qed.

  Lemma tied_swap s t a p q : shortest s t (a :: p) -> shortest (to I a) t q -> shortest s t (a :: q).
  Proof.
    intros P [Q Least]. destruct (tied_cons _ _ _ _ P) as (A & From & W%proj1%Least).
    split; [now apply walk_cons|]. intros o O%(proj2 P). sums. lia.
  Qed.

  Hypothesis Weights : admissible I S w.

  Lemma tied_simple t p : forall s, shortest s t p -> simple I s p.
  Proof.
    induction p as [|a p IH]; intros s P; [now repeat constructor|].
    destruct (tied_cons _ _ _ _ P) as (A & <- & Rest). constructor; [|exact (IH _ Rest)].
    intros (c & q & -> & Cycle & Q%(proj2 P))%(walk_split I S _ _ t); [|apply Rest].
    pose proof (at_least_zero _ _ _ Weights) as Pos. apply (weight_range _ _ _ Weights) in A. do 2 sums.
    destruct (lan I (from I a)) eqn:Lan; [|apply (walk_nonneg _ _ _ Pos) in Cycle; lia].
    destruct c as [|b c]; [cbn in Cycle; destruct A; congruence|].
    apply walk_cons in Cycle as (B%(weight_range _ _ _ Weights) & From & C%(walk_nonneg _ _ _ Pos)).
    rewrite From, (proj2 A) in B. sums. lia.
  Qed.

  Let least s t := proj1_sig (least_walk I S w (at_least_zero _ _ _ Weights) s t).

  Lemma least_is_shortest s t q : walk I S s t q -> shortest s t (least s t).
  Proof.
    unfold least. destruct (least_walk _ _ _ _ s t) as (p & ? & Least). cbn. intros Q.
    split; [apply (Least q Q)|apply Least].
  Qed.

  Definition next_hops_are (next : node -> arc -> bool) : Prop :=
    forall t a, next t a = true <-> exists p, shortest (from I a) t (a :: p).

  Lemma some_next_hops : exists next, next_hops_are next.
  Proof.
    exists (fun t a => let p := a :: least (to I a) t in
      is_walk I (up I S) (from I a) t p && (total w p <=? total w (least (from I a) t))).
    intros t a. cbv zeta. rewrite andb_true_iff, (is_walk_iff I S _ _ _ (up_iff I S)), Z.leb_le. split.
    - intros [W Le]. eexists. split; [exact W|]. intros q Q. rewrite Le. now apply (least_is_shortest _ _ _ W).
    - intros [p P]. destruct (tied_cons _ _ _ _ P) as (_ & _ & Rest%proj1%least_is_shortest).
      destruct (tied_swap _ _ _ _ _ P Rest) as [W Least]. split; [easy|apply Least, (least_is_shortest _ _ _ W)].
  Qed.

  Lemma next_hop_is next t a : next_hops_are next -> next t a = true -> is_up I S a /\ from I a <> t.
  Proof.
    intros Next [p P]%Next. split; [apply (tied_cons _ _ _ _ P)|].
    apply (simple_leaving _ _ _ _ _ _ (proj1 P) (tied_simple _ _ _ P)). now left.
  Qed.
End Tied.

Section Shares.
  Variables (I : instance) (S : state) (next : arc -> bool).
  Notation out := (arcs_with I (from I)).

  Definition next_count (v : node) : Z := total (fun b => bit (next b)) (out v).

  (** As in [flow], except that a LAN may be the target, as it is after a leaf on it was folded. *)
  Definition share (a : arc) : Z :=
    if next a then Z.max 1 (members S a) * (if lan I (to I a) then Z.max 1 (next_count (to I a)) else 1) else 0.

  Definition mix (g : arc -> Z) (v : node) : Z := total (fun a => share a * g a) (out v).
  Definition ways (v : node) : Z := total share (out v).

  Lemma share_range a : bit (next a) <= share a /\ (next a = false -> share a = 0).
  Proof. unfold share. destruct (next a), (lan I (to I a)); cbn [bit]; split; easy || nia. Qed.

  Lemma share_nonneg a : 0 <= share a.
  Proof. pose proof (proj1 (share_range a)). destruct (next a); cbn [bit] in *; lia. Qed.

  Lemma mix_le g h v : (forall a, In a (out v) -> next a = true -> g a <= h a) -> mix g v <= mix h v.
  Proof.
    intros Le. apply total_le. intros a A. destruct (next a) eqn:E.
    - apply Z.mul_le_mono_nonneg_l; auto using share_nonneg.
    - now rewrite (proj2 (share_range a) E).
  Qed.

  Lemma mix_scale c g v : mix (fun a => c * g a) v = c * mix g v.
  Proof. unfold mix. rewrite <- total_scale. apply total_ext. intros. ring. Qed.

  Lemma mix_const c v : mix (fun _ => c) v = c * ways v.
  Proof. unfold ways. rewrite <- total_scale. apply total_ext. intros. ring. Qed.

  Lemma has_ways a : (a < arc_count I)%N -> next a = true -> 0 < ways (from I a).
  Proof.
    intros A Next. pose proof (proj1 (share_range a)) as One. rewrite Next in One.
    apply (Z.lt_le_trans _ (share a)); [cbn [bit] in One; lia|].
    apply total_member; [now apply in_arcs_with|auto using share_nonneg].
  Qed.

  Definition most_ways : Z :=
    let arcs := upto (arc_count I) in total (fun a => Z.max 1 (members S a) * Z.max 1 (total (fun _ => 1) arcs)) arcs.

  Lemma ways_range v : 0 <= ways v <= most_ways.
  Proof.
    split; [apply total_nonneg; auto using share_nonneg|]. unfold ways, arcs_with. rewrite total_filter.
    apply total_le. intros a _. unfold share. set (n := total (fun _ => 1) _).
    assert (next_count (to I a) <= n).
    { unfold next_count, arcs_with. rewrite total_filter. apply total_le. intros b _. now destruct (_ =? _)%N, (next b). }
    destruct (_ =? _)%N, (next a); try nia. apply Z.mul_le_mono_nonneg_l; [|destruct (lan I _)]; lia.
  Qed.

  (** [E] is at most the mean price that traffic pays on its way from each node to [t]. *)
  Record below_mean (t : node) (price : arc -> Z) (E : node -> Z) : Prop := {
    arrived_free : E t = 0;
    mean_nonneg : forall v, 0 <= E v;
    mean_step : forall v, E v * ways v <= mix (fun a => price a + E (to I a)) v }.
End Shares.
