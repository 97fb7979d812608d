(** Where a path first and last meets the set K of a `part`. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Instance Walks Carried.
Import ListNotations.

Section Regions.
  Variables (I : instance) (S : state) (K : list node) (inside : node -> bool) (region : node -> N).
  Variable arcs : list arc.

  (** No arc outside K leaves its region. *)
  Definition regions_closed : bool :=
    forallb (fun a => inside (from I a) || inside (to I a) || (region (from I a) =? region (to I a))%N) arcs.

  (** The nodes of K next to a region: [gates (from I) (to I)] is first, and the converse last. *)
  Definition gates (outer inner : arc -> node) : N -> list node :=
    let border := filter (fun a => negb (inside (outer a)) && inside (inner a)) arcs in
    fun z => let own := map inner (filter (fun a => (region (outer a) =? z)%N) border) in
             filter (fun v => (region v =? z)%N || existsb (N.eqb v) own) K.

  Hypotheses (Members : forall v, inside v = true -> In v K) (Arcs : forall a, is_up I S a -> In a arcs)
    (Closed : regions_closed = true).

  Lemma own_gate outer inner v : inside v = true -> In v (gates outer inner (region v)).
  Proof. intros V. apply filter_In. rewrite N.eqb_refl. auto. Qed.

  Lemma border_gate outer inner a : is_up I S a -> inside (outer a) = false -> inside (inner a) = true ->
    In (inner a) (gates outer inner (region (outer a))).
  Proof.
    intros A Out Ins. apply filter_In. split; [auto|]. apply orb_true_iff. right.
    apply existsb_exists. exists (inner a). split; [|apply N.eqb_refl].
    apply in_map. rewrite !filter_In, Out, Ins, N.eqb_refl. auto.
  Qed.

  Lemma same_region a : is_up I S a -> inside (from I a) = false -> inside (to I a) = false ->
    region (from I a) = region (to I a).
  Proof.
    intros A From To. apply Arcs, (proj1 (forallb_forall _ _) Closed) in A.
    rewrite From, To in A. now apply N.eqb_eq.
  Qed.

  Lemma first_gate t p : forall s, walk I S s t p -> region s <> region t -> exists u p1 p2,
    p = p1 ++ p2 /\ walk I S s u p1 /\ walk I S u t p2 /\ inside u = true /\
    In u (gates (from I) (to I) (region s)).
  Proof.
    induction p as [|a p IH]; intros s W Differ; [cbn in W; congruence|].
    destruct (inside s) eqn:From; [exists s, [], (a :: p); now apply (own_gate (from I) (to I)) in From as ?|].
    apply walk_cons in W as (A & <- & W). destruct (inside (to I a)) eqn:To.
    - exists (to I a), [a], p. rewrite walk_cons. cbn [walk]. auto 7 using border_gate.
    - rewrite (same_region a) in * by easy. destruct (IH _ W Differ) as (u & p1 & p2 & -> & ? & ?).
      exists u, (a :: p1), p2. rewrite walk_cons. auto.
  Qed.

  Lemma last_gate u p : inside u = true -> forall t, walk I S u t p -> exists v p1 p2,
    p = p1 ++ p2 /\ walk I S u v p1 /\ inside v = true /\ In v (gates (to I) (from I) (region t)).
  Proof.
    intros U. induction p as [|a p IH] using rev_ind; intros t W.
    - destruct W. exists u, [], []. cbn [walk]. auto using own_gate.
    - destruct (inside t) eqn:To; [exists t, (p ++ [a]), []; rewrite app_nil_r; auto using own_gate|].
      apply walk_app in W as (x & W & (A & <- & End)%walk_cons). cbn in End. subst t.
      destruct (inside (from I a)) eqn:From.
      + exists (from I a), p, [a]. auto using border_gate.
      + rewrite <- (same_region a) by easy. destruct (IH _ W) as (v & p1 & p2 & -> & ?).
        exists v, p1, (p2 ++ [a]). now rewrite app_assoc.
  Qed.

  (** A path between two regions holds the shortest path from a first node to a last one. *)
  Theorem crossing w s t p : only_shortest I w S s t p -> region s <> region t -> exists u v q,
    only_shortest I w S u v q /\ incl q p /\ inside u = true /\ inside v = true /\
    In u (gates (from I) (to I) (region s)) /\ In v (gates (to I) (from I) (region t)).
  Proof.
    intros P Differ.
    destruct (first_gate _ _ _ (proj1 P) Differ) as (u & p1 & p2 & -> & Before & Rest & U & ?).
    destruct (last_gate _ _ U _ Rest) as (v & q & p3 & -> & W & ? & ?).
    exists u, v, q. split; [eauto using shortest_prefix, shortest_suffix|].
    split; [apply incl_appr, incl_appl, incl_refl|easy].
  Qed.
End Regions.
