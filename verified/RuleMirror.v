(** [mirror]: the path back differs from the reverse of the path there.

    With symmetric weights, and a reverse for every arc, reversing a walk keeps its length. So the
    reverse of a shortest path is a shortest path. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Walks Counting Routing Syntax Paths Index Knowledge.
Import ListNotations.
Open Scope Z_scope.

Definition opposite (I : instance) (a : arc) : arc := match reverse I a with Some b => b | None => a end.

Definition reflection (I : instance) (e : element) : element :=
  match e with Arc a => Arc (opposite I a) | Node _ => e end.

Definition mirror_test (C : index) (s t : node) (e : element) (K : knowledge) : bool :=
  match e with Arc a => is_live C a | Node _ => true end &&
  match value C (view C K s t) e, value C (view C K t s) (reflection C e) with
  | Some there, Some back => xorb there back
  | _, _ => false
  end.

Section Sound.
  Context {C : index} {R : routing} (HC : describes C) (HR : routes C R) (Mirrored : mirrored C = true).

  Lemma opposite_is a : live C a -> let b := opposite C a in
    live C b /\ from C b = to C a /\ to C b = from C a /\ opposite C b = a /\ weight R a = weight R b.
  Proof.
    intros L. destruct (mirrored_sound C HC Mirrored) as [Sym All], (All a L) as (b & E & ? & ? & ? & Back).
    unfold opposite. rewrite E. cbv zeta. rewrite Back. do 4 (split; [easy|]). now apply (weight_symmetric C R HR).
  Qed.

  Let back (p : list arc) := rev (map (opposite C) p).

  Lemma walk_back p : forall s t, leads C s t p ->
    leads C t s (back p) /\ total (weight R) (back p) = total (weight R) p.
  Proof.
    induction p as [|a p IH]; intros s t; [now intros ->|]. intros (L & <- & [W Length]%IH)%walk_cons.
    destruct (opposite_is a L) as (? & ? & ? & _ & ?). change (back (a :: p)) with (back p ++ [opposite C a]).
    split; [apply (walk_join _ _ _ _ _ _ _ W); now apply walk_cons|]. sums. lia.
  Qed.

  Lemma used_back s t a : In a (path R s t) -> In (opposite C a) (path R t s).
  Proof.
    intros U. pose proof (used_walk HR _ _ _ U) as W. destruct (walk_back _ _ _ W) as [Wb Length].
    pose proof (path_shortest C R HR _ _ _ Wb) as Back. destruct (walk_back _ _ _ (proj1 Back)) as [Wc Length'].
    rewrite <- (shortest_le _ _ _ _ _ _ _ Back Wb); [now apply -> in_rev; apply in_map|].
    destruct (Z.le_ge_cases (total (weight R) (back (path R t s))) (total (weight R) (path R s t))) as [L|]; [|lia].
    rewrite (shortest_le _ _ _ _ _ _ _ (path_shortest C R HR _ _ _ W) Wc L) in Length'. lia.
  Qed.

  Lemma has_back s t e : s <> t -> has C R s t e = true -> has C R t s (reflection C e) = true.
  Proof.
    intros Differ. destruct e as [a|v]; cbn [reflection]; [rewrite !has_arc; apply used_back|]. intros Here.
    assert (exists a, (from C a = v \/ to C a = v) /\ In a (path R s t)) as (a & At & U).
    { destruct (N.eq_dec v s) as [|Other].
      - destruct (node_left HR _ _ _ Here) as (a & ? & ?); [congruence|eauto].
      - destruct (node_entered _ _ _ Here Other) as (a & ? & ?). eauto. }
    destruct (opposite_is a (path_live HR _ _ _ U)) as (_ & From & To & _).
    apply used_back, (has_ends HR) in U. rewrite From, To in U. now destruct At as [<-|<-].
  Qed.

  Theorem mirror_sound s t e K : s <> t -> agrees C R K -> mirror_test C s t e K = true -> False.
  Proof.
    intros Differ A [Live Test]%andb_true_iff.
    destruct (value C (view C K s t) e) as [there|] eqn:There; [|easy].
    destruct (value C (view C K t s) _) as [returned|] eqn:Back; [|easy].
    apply (value_sound HC HR (A s t)) in There. apply (value_sound HC HR (A t s)) in Back.
    destruct there, returned; try easy; [apply has_back in There; congruence|].
    apply has_back in Back; [|congruence]. destruct e as [a|v]; cbn [reflection] in Back; [|congruence].
    apply HC, opposite_is in Live as (_ & _ & _ & ? & _). congruence.
  Qed.
End Sound.
