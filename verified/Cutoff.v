(** What the cutoff implies: a limit on each load, and arcs that a demand would overload alone. *)

From Coq Require Import List ZArith QArith Bool Lia.
From Uspr Require Import Spec Instance Walks Counting Table Routing Syntax Paths Index Knowledge.
Import ListNotations.
Open Scope Z_scope.

(** The largest multiple of the divisor strictly below cutoff × capacity, and at most the total. *)
Definition allowed (P : problem) (cutoff : option Q) (m : matrix) (a : arc) : Z :=
  let room := capacity (remains P) a in
  let g := Z.max 1 (divisor P m) in
  if room <=? 0 then 0 else
  match cutoff with
  | None => total_volume P m
  | Some c => Z.min (total_volume P m) ((Qnum c * room - 1) / (Z.pos (Qden c) * g) * g)
  end.

Definition barred_in (C : index) (cutoff : option Q) (m : matrix) : list literal :=
  let largest := fold_left (fun most d => Z.max most (volume d m)) (demands C) 0 in
  flat_map (fun a =>
    let most := allowed C cutoff m a in
    if largest <=? most then [] else
    map (fun d => Literal false (source d) (target d) (Arc a)) (filter (fun d => most <? volume d m) (demands C)))
    (open_arcs C).

Definition barred (C : index) (cutoff : option Q) : list literal :=
  flat_map (barred_in C cutoff) (ids (matrix_count C)).

Definition lowers (c : Q) (cutoff : option Q) : bool :=
  negb (Qle_bool c 0) && match cutoff with Some old => Qle_bool c old | None => true end.

Lemma below_lower P R c d : (c <= d)%Q -> below P R (Some c) -> below P R (Some d).
Proof.
  intros L B ? m a [= <-] M A Cap. apply (Qlt_le_trans _ _ _ (B c m a eq_refl M A Cap)).
  apply Qmult_le_compat_r; [easy|]. change 0%Q with (inject_Z 0). rewrite <- Zle_Qle. lia.
Qed.

Lemma in_dec_bit (a : arc) p x : (if in_dec N.eq_dec a p then x else 0) = x * bit (among a p).
Proof. destruct (in_dec _ a p), (among_spec a p); cbn [bit]; easy || lia. Qed.

Lemma load_is I r m a :
  load I r m a = total (fun d => volume d m * bit (among a (r (source d) (target d)))) (demands I).
Proof. apply total_ext. intros d _. apply in_dec_bit. Qed.

Section Sound.
  Context {C : index} {R : routing} {cutoff : option Q}.
  Context (HC : describes C) (HR : routes C R) (HB : below C R cutoff).

  Lemma share_of parts x : In parts (shares R) -> In x parts ->
    0 <= fst x /\ exists c, In c (choices C) /\ In (snd x) (options c).
  Proof.
    intros L X. induction (choices_divided C R HR) as [|c ps cs pss [_ H] _ IH]; [easy|].
    destruct L as [->|(? & d & ? & ?)%IH]; [destruct (H x X)|]; eauto 6 with datatypes.
  Qed.

  Lemma traffic_allowed m a : (m < matrix_count C)%N -> live C a -> traffic C R m a <= allowed C cutoff m a.
  Proof.
    intros M A. destruct (traffic_bounded C R HR m a M A) as [Div Total]. unfold allowed.
    destruct (Z.leb_spec (capacity (remains C) a) 0) as [None|Cap].
    - unfold traffic, load. rewrite !total_zero; [now destruct (m =? 0)%N| |].
      + intros parts L. apply total_zero. intros [x [s t]] X. unfold share_load. cbn [fst snd].
        destruct (share_of _ _ L X) as (_ & c & Choice & O), in_dec as [U|]; [|easy].
        apply (option_routed C R HR c s t Choice O) in U. lia.
      + intros d D. destruct in_dec as [U|]; [|easy]. apply (demand_routed C R HR d D) in U. lia.
    - destruct cutoff as [c|]; [|easy]. apply Z.min_glb; [easy|].
      pose proof (HB c m a eq_refl M A Cap) as L. unfold Qlt in L. cbn [Qnum Qden Qmult inject_Z] in L.
      rewrite Pos.mul_1_r in L. set (g := Z.max 1 _). assert (Pos : 0 < g) by lia.
      assert ((g | traffic C R m a)) as [k E] by (apply Z.max_case; [apply Z.divide_1_l|easy]).
      rewrite E in *. apply Z.mul_le_mono_pos_r, Z.div_le_lower_bound; lia.
  Qed.

  Lemma load_allowed m a : (m < matrix_count C)%N -> live C a ->
    total (fun d => volume d m * bit (among a (path R (source d) (target d)))) (demands C) <= allowed C cutoff m a.
  Proof.
    intros M A. rewrite <- load_is, <- (traffic_allowed m a M A). unfold traffic.
    enough (0 <= total (total (share_load R a)) (shares R)) by (destruct (m =? 0)%N; lia).
    apply total_nonneg. intros parts L. apply total_nonneg. intros x X. unfold share_load.
    destruct in_dec; [apply (share_of _ _ L X)|easy].
  Qed.

  Lemma barred_true l : In l (barred C cutoff) -> truth C R l = true.
  Proof.
    intros (m & M%in_ids & (a & [A _]%HC & L)%in_flat_map)%in_flat_map. cbv zeta in L.
    destruct (_ <=? _); [easy|]. apply in_map_iff in L as (d & <- & [D Over%Z.ltb_lt]%filter_In).
    pose proof (load_allowed m a M A) as Load. rewrite <- (total_member _ _ d D) in Load.
    - cbn. destruct (among a _); [cbn [bit] in Load; lia|easy].
    - intros e E. pose proof (volume_nonneg C HC e m E M). destruct (among a (path R (source e) _)); cbn [bit]; lia.
  Qed.
End Sound.
