(** What the proofs assume of an instance. The checker tests it, so it is no premise of the theorem. *)

From Coq Require Import List NArith ZArith QArith Bool Lia.
From Uspr Require Import Spec.
Import ListNotations.
Open Scope Z_scope.

(** The numbers from 0 to [n - 1], in order. *)
Definition ids (n : N) : list N := snd (N.iter n (fun '(k, l) => (N.pred k, N.pred k :: l)) (n, [])).

Lemma ids_seq n : ids n = map N.of_nat (seq 0 (N.to_nat n)).
Proof.
  unfold ids. set (f := fun '(k, l) => _).
  assert (H : forall j, (j <= n)%N ->
    N.iter j f (n, []) = ((n - j)%N, map N.of_nat (seq (N.to_nat (n - j)) (N.to_nat j)))).
  { induction j as [|j IH] using N.peano_ind; intros L.
    - now rewrite N.sub_0_r.
    - rewrite N.iter_succ, IH, N2Nat.inj_succ by lia. cbn [f seq map].
      repeat (f_equal; try lia). }
  now rewrite H, N.sub_diag.
Qed.

Lemma in_ids n k : In k (ids n) <-> (k < n)%N.
Proof.
  rewrite ids_seq, in_map_iff. split.
  - intros (j & <- & H). apply in_seq in H. lia.
  - intros H. exists (N.to_nat k). rewrite in_seq. lia.
Qed.

Lemma forallb_ids f n : forallb f (ids n) = true -> forall k, (k < n)%N -> f k = true.
Proof. rewrite forallb_forall. intros H k L. now apply H, in_ids. Qed.

Record well_formed (I : instance) : Prop := {
  wf_ends : forall a, (a < arc_count I)%N ->
    (from I a < node_count I)%N /\ (to I a < node_count I)%N /\ from I a <> to I a;
  wf_delay : forall a, (a < arc_count I)%N -> 0 <= delay I a;
  wf_reverse : forall a b, (a < arc_count I)%N -> reverse I a = Some b ->
    (b < arc_count I)%N /\ reverse I b = Some a /\ from I b = to I a /\ to I b = from I a;
  wf_capacity : forall S a, In S (intact I :: failures I) -> (a < arc_count I)%N -> 0 <= capacity S a;
  wf_down : forall S a, In S (failures I) -> In a (down S) -> (a < arc_count I)%N;
  wf_demand : forall d, In d (demands I) ->
    (source d < node_count I)%N /\ (target d < node_count I)%N /\ source d <> target d;
  wf_volume : forall d m, In d (demands I) -> (m < matrix_count I)%N -> 0 <= volume d m;
  wf_stretch : forall F, failure_stretch I = Some F -> (0 <= F)%Q;
  wf_rounding : 0 <= delay_rounding I;
  wf_lans : forall a, (a < arc_count I)%N -> lan I (from I a) = true -> lan I (to I a) = false;
  wf_target : forall d, In d (demands I) -> lan I (target d) = false;
  wf_members : forall S a, In S (intact I :: failures I) -> (a < arc_count I)%N -> 1 <= members S a }.

Definition is_well_formed (I : instance) : bool :=
  let arcs := ids (arc_count I) in
  let matrices := ids (matrix_count I) in
  let ends s t := ((s <? node_count I) && (t <? node_count I) && negb (s =? t))%N in
  let paired a b := match reverse I b with
    | Some c => ((b <? arc_count I) && (c =? a) && (from I b =? to I a) && (to I b =? from I a))%N
    | None => false end in
  forallb (fun a => ends (from I a) (to I a)) arcs &&
  forallb (fun a => 0 <=? delay I a) arcs &&
  forallb (fun a => match reverse I a with Some b => paired a b | None => true end) arcs &&
  forallb (fun S => forallb (fun a => 0 <=? capacity S a) arcs) (intact I :: failures I) &&
  forallb (fun S => forallb (fun a => a <? arc_count I)%N (down S)) (failures I) &&
  forallb (fun d => ends (source d) (target d)) (demands I) &&
  forallb (fun d => forallb (fun m => 0 <=? volume d m) matrices) (demands I) &&
  match failure_stretch I with Some F => Qle_bool 0 F | None => true end &&
  (0 <=? delay_rounding I) &&
  forallb (fun a => negb (lan I (from I a) && lan I (to I a))) arcs &&
  forallb (fun d => negb (lan I (target d))) (demands I) &&
  forallb (fun S => forallb (fun a => 1 <=? members S a) arcs) (intact I :: failures I).

Lemma is_well_formed_sound I : is_well_formed I = true -> well_formed I.
Proof.
  unfold is_well_formed. rewrite !andb_true_iff, !forallb_forall.
  intros (((((((((((Ends & Delay) & Rev) & Cap) & Down) & Dem) & Vol) & Str) & Round) & Lans) & Targets) & Members).
  split.
  - intros a L. apply in_ids, Ends in L.
    rewrite !andb_true_iff, negb_true_iff, !N.ltb_lt, N.eqb_neq in L. tauto.
  - intros a L. now apply Z.leb_le, Delay, in_ids.
  - intros a b L E. apply in_ids, Rev in L. rewrite E in L. destruct (reverse I b); [|easy].
    rewrite !andb_true_iff, N.ltb_lt, !N.eqb_eq in L. intuition congruence.
  - intros S a HS L. apply Z.leb_le. exact (forallb_ids _ _ (Cap S HS) a L).
  - intros S a HS L. apply Down in HS. rewrite forallb_forall in HS. now apply N.ltb_lt, HS.
  - intros d L. apply Dem in L.
    rewrite !andb_true_iff, negb_true_iff, !N.ltb_lt, N.eqb_neq in L. tauto.
  - intros d m Hd L. apply Z.leb_le. exact (forallb_ids _ _ (Vol d Hd) m L).
  - intros F E. rewrite E in Str. now apply Qle_bool_iff.
  - now apply Z.leb_le.
  - intros a L E. apply in_ids, Lans in L. rewrite E in L. now apply negb_true_iff in L.
  - intros d D. now apply negb_true_iff, Targets.
  - intros S a HS L. apply Z.leb_le. exact (forallb_ids _ _ (Members S HS) a L).
Qed.
