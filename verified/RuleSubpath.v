(** [subpath]: the path from s to t visits v, but is not the path to v and the path from v joined.

    A part of the only shortest path is the only shortest path between its ends. The whole is
    simple, so the two parts share no element but v. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Walks Counting Routing Syntax Paths Index Knowledge.
Import ListNotations.
Open Scope Z_scope.

Definition low (x : option bool) : Z := bit (surely true x).
Definition high (x : option bool) : Z := bit (maybe true x).

Definition touches (C : index) (v : node) (e : element) : bool :=
  match e with Arc a => (from C a =? v)%N || (to C a =? v)%N | Node _ => false end.

Definition subpath_test (C : index) (s v t : node) (e : element) (K : knowledge) : bool :=
  let f := view C K s t in
  let whole := value C f e in
  let before := value C (view C K s v) e in
  let after := value C (view C K v t) e in
  (surely true (value C f (Node v)) || touches C v e && surely true whole) &&
  ((high before + high after <? low whole) || (high whole <? low before + low after)).

Section Sound.
  Context {C : index} {R : routing} (HC : describes C) (HR : routes C R).

  Lemma joined s v t e : s <> v -> v <> t -> e <> Node v -> has C R s t (Node v) = true ->
    bit (has C R s t e) = bit (has C R s v e) + bit (has C R v t e).
  Proof.
    intros First Last Other [W%(path_walk HR) L]%has_node.
    destruct (walk_split _ _ _ _ _ _ W L) as (p & q & E & P & Q), (path_parts HR _ _ _ _ _ E P Q) as [Ep Eq].
    pose proof (path_distinct HR s t) as Arcs. pose proof (path_simple HR s t) as Nodes.
    pose proof (path_distinct HR s v) as ArcsP. pose proof (path_simple HR s v) as NodesP.
    pose proof (path_distinct HR v t) as ArcsQ. pose proof (path_simple HR v t) as NodesQ.
    unfold has. rewrite E, Ep, Eq in *. destruct e as [a|u]; [now rewrite !among_count, total_app|].
    destruct p as [|a p], q as [|b q]; try easy. cbn [app] in *. rewrite !among_count by easy.
    unfold visited. cbn [map]. rewrite map_app. cbn [map]. repeat progress sums.
    destruct (N.eqb_spec u v); [congruence|cbn [bit]; lia].
  Qed.

  Lemma low_high K s t e : agrees C R K ->
    low (value C (view C K s t) e) <= bit (has C R s t e) <= high (value C (view C K s t) e).
  Proof.
    intros A. destruct (value C _ e) as [b|] eqn:V; [|now destruct has].
    rewrite (value_sound HC HR (A s t) _ _ V). now destruct b.
  Qed.

  Theorem subpath_sound s v t e K : s <> v -> v <> t -> e <> Node v -> agrees C R K ->
    subpath_test C s v t e K = true -> False.
  Proof.
    intros First Last Other A [On Unequal]%andb_true_iff.
    assert (Visits : has C R s t (Node v) = true).
    { apply orb_true_iff in On as [On|[At On]%andb_true_iff]; apply (surely_sound HC HR (A s t)) in On; [easy|].
      destruct e as [a|]; [|easy]. apply has_arc, (has_ends HR) in On.
      now apply orb_true_iff in At as [<-%N.eqb_eq|<-%N.eqb_eq]. }
    apply (joined _ _ _ e) in Visits; try easy. rewrite orb_true_iff, !Z.ltb_lt in Unequal.
    pose proof (low_high K s t e A). pose proof (low_high K s v e A). pose proof (low_high K v t e A). lia.
  Qed.
End Sound.
