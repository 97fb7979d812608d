(** The nodes that have a walk to a target, by depth-first search. *)

From Coq Require Import List ZArith Bool.
From Uspr Require Import Spec Walks Table.
Import ListNotations.

Section Reach.
  Variables (I : instance) (S : state) (entering : node -> list arc).

  Definition marked (seen : table node bool) (v : node) : bool := get_or false seen v.

  (** One more unit of fuel than there are arcs and first nodes is enough. *)
  Fixpoint reaching (fuel : nat) (todo : list node) (seen : table node bool) : option (table node bool) :=
    match fuel, todo with
    | _, [] => Some seen
    | O, _ => None
    | Datatypes.S fuel, v :: todo =>
      if marked seen v then reaching fuel todo seen
      else reaching fuel (map (from I) (entering v) ++ todo) (set seen v true)
    end.

  Hypothesis entering_iff : forall v a, In a (entering v) <-> is_up I S a /\ to I a = v.

  Lemma reaching_sound t fuel found : reaching fuel [t] Empty = Some found ->
    forall s, marked found s = true <-> exists p, walk I S s t p.
  Proof.
    assert (General : forall todo seen, reaching fuel todo seen = Some found ->
      let met v := marked seen v = true \/ In v todo in
      met t -> (forall v, met v -> exists p, walk I S v t p) ->
      (forall a, is_up I S a -> marked seen (to I a) = true -> met (from I a)) ->
      forall s, marked found s = true <-> exists p, walk I S s t p).
    { assert (Done : let met v := marked found v = true \/ False in
        met t -> (forall v, met v -> exists p, walk I S v t p) ->
        (forall a, is_up I S a -> marked found (to I a) = true -> met (from I a)) ->
        forall s, marked found s = true <-> exists p, walk I S s t p).
      { cbn. intros Target Sound Closed s. split; [auto|]. intros [p W]. revert s W.
        induction p as [|a p IH]; intros s; [intros ->; tauto|].
        intros (Up & <- & W%IH)%walk_cons. now destruct (Closed a Up W). }
      induction fuel as [|fuel IH]; intros [|v todo] seen; cbn [reaching]; try easy;
        try (intros [= ->]; exact Done).
      clear Done. destruct (marked seen v) eqn:M; intros E Target Sound Closed; apply (IH _ _ E); clear IH E;
        cbn [In] in *.
      - intuition congruence.
      - intros u ?. apply Sound. tauto.
      - intros a Up L. specialize (Closed a Up L). intuition congruence.
      - unfold marked, get_or in *. rewrite get_set, in_app_iff. destruct (same_spec v t); tauto.
      - intros u. unfold marked, get_or in *. rewrite get_set, in_app_iff, in_map_iff.
        destruct (same_spec v u); [auto|]. intros [?|[(a & <- & [Up To]%entering_iff)|?]]; auto.
        destruct (Sound (to I a)) as [p W]; [auto|]. exists (a :: p). now apply walk_cons.
      - intros a Up. unfold marked, get_or in *. rewrite !get_set, in_app_iff.
        destruct (same_spec v (from I a)); [tauto|]. destruct (same_spec v (to I a)).
        + right. left. now apply in_map, entering_iff.
        + intros L%(Closed a Up). tauto. }
    intros E. apply (General _ _ E); cbn; [tauto| |easy]. intros v [|[<-|[]]]; [easy|now exists []].
  Qed.
End Reach.
