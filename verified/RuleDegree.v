(** [degree]: no state of the path at a node fits what is known.

    A shortest path is simple. So it avoids the node and its arcs, or it enters by one arc and
    leaves by one that does not lead back, except at its ends. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Walks Counting Routing Syntax Paths Index Knowledge.
Import ListNotations.
Open Scope Z_scope.

Section Side.
  Variables (C : index) (f : facts).

  Definition known_used (side : list arc) : list arc := filter (fun a => surely true (value C f (Arc a))) side.

  (** The arcs of [side] that may be the only one that is used. *)
  Definition candidates (side sure : list arc) : list arc :=
    filter (fun a => forallb (N.eqb a) sure && maybe true (value C f (Arc a))) side.
End Side.

Definition is_empty {A} (l : list A) : bool := match l with [] => true | _ => false end.

Definition degree_fits (C : index) (s t v : node) (f : facts) : bool :=
  let here := value C f (Node v) in
  let came := known_used C f (entering C v) in
  let went := known_used C f (leaving C v) in
  maybe false here && is_empty came && is_empty went ||
  maybe true here &&
    let ins := candidates C f (entering C v) came in
    let outs := candidates C f (leaving C v) went in
    if (v =? s)%N then negb (is_empty outs)
    else if (v =? t)%N then negb (is_empty ins)
    else existsb (fun a => existsb (fun b => negb (from C a =? to C b)%N) outs) ins.

Definition degree_test (C : index) (s t v : node) (K : knowledge) : bool :=
  negb (degree_fits C s t v (view C K s t)).

Theorem degree_sound {C R} (HC : describes C) (HR : routes C R) s t v K :
  s <> t -> agrees C R K -> degree_test C s t v K = true -> False.
Proof.
  intros Differ A. specialize (A s t). unfold degree_test. set (f := view C K s t) in *.
  enough (degree_fits C s t v f = true) as -> by easy. unfold degree_fits.
  assert (Used : forall side a, In a (known_used C f side) -> In a side /\ In a (path R s t)).
  { now intros side a [? ?%(surely_sound HC HR A)%has_arc]%filter_In. }
  assert (Candidate : forall side a, In a side -> In a (path R s t) ->
    (forall b, In b side -> In b (path R s t) -> a = b) -> In a (candidates C f side (known_used C f side))).
  { intros side a L U Only. apply filter_In. split; [easy|]. apply andb_true_iff. split.
    - apply forallb_forall. intros b []%Used. now apply N.eqb_eq, Only.
    - now apply (maybe_sound HC HR A), has_arc. }
  destruct (has C R s t (Node v)) eqn:Here; rewrite (maybe_sound HC HR A _ _ Here); apply orb_true_iff.
  - right. cbn [andb]. set (ins := candidates C f (entering C v) _). set (outs := candidates C f (leaving C v) _).
    assert (Into : v <> s -> exists a, In a ins /\ to C a = v /\ In a (path R s t)).
    { intros (a & E & U)%(node_entered _ _ _ Here). exists a. split; [|easy].
      apply Candidate; [apply (entering_iff HC); eauto using (path_live HR)|easy|].
      intros b [_ ?]%(entering_iff HC) ?. apply (path_entering HR _ _ _ U); congruence. }
    assert (Out : v <> t -> exists a, In a outs /\ from C a = v /\ In a (path R s t)).
    { intros (a & E & U)%(node_left HR _ _ _ Here). exists a. split; [|easy].
      apply Candidate; [apply (leaving_iff HC); eauto using (path_live HR)|easy|].
      intros b [_ ?]%(leaving_iff HC) ?. apply (path_leaving HR _ _ _ U); congruence. }
    destruct (N.eqb_spec v s) as [|NotS]; [destruct Out as (a & ? & _); [congruence|now destruct outs]|].
    destruct (Into NotS) as (a & La & Ea & Ua), (N.eqb_spec v t) as [|NotT]; [now destruct ins|].
    destruct (Out NotT) as (b & Lb & Eb & Ub).
    apply existsb_exists. exists a. split; [easy|]. apply existsb_exists. exists b. split; [easy|].
    apply negb_true_iff, N.eqb_neq, (no_turning_back _ _ _ _ _ _ _ (used_walk HR _ _ _ Ua) (path_simple HR s t));
      congruence.
  - left. pose proof (Used (entering C v)) as Came. pose proof (Used (leaving C v)) as Went.
    destruct (known_used C f (entering C v)) as [|a ?]; [destruct (known_used C f (leaving C v)) as [|a ?]; [easy|]|].
    + destruct (Went a) as [[_ ?]%(leaving_iff HC) []%(has_ends HR)]; [now left|congruence].
    + destruct (Came a) as [[_ ?]%(entering_iff HC) []%(has_ends HR)]; [now left|congruence].
Qed.
