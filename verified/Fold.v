(** `fold v` removes a leaf, and moves its demands to its one neighbour.

    Every path from or to the leaf passes the neighbour, and no other unique shortest path visits
    the leaf. So the loads of the remaining arcs do not change. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Instance Walks Perturb Lans Carried.
Import ListNotations.
Open Scope Z_scope.

Section Fold.
  Variables (I : instance) (S : state) (v : node).

  Definition arcs_at (side : arc -> node) : list arc :=
    filter (fun a => (side a =? v)%N && up I S a) (ids (arc_count I)).

  Definition is_leaf (out into : list arc) : bool :=
    match out, into with
    | [a], [b] => (to I a =? from I b)%N
    | [_], [] | [], [_] | [], [] => true
    | _, _ => false
    end.

  (** The demand from [s] to [t] that is left of [d] once the arc [a] is paid for. *)
  Definition shorten (d : demand) (s t : node) (a : arc) : demand :=
    let less x := option_map (fun b => b - x) in
    rebound d s t (less (delay I a) (max_delay d)) (less (hops I a) (max_hops d)).

  Definition move_source (out : list arc) (d : demand) : demand :=
    match out with
    | a :: _ => if ((source d =? v) && negb (target d =? v))%N then shorten d (to I a) (target d) a else d
    | [] => d
    end.

  Definition move_target (into : list arc) (d : demand) : demand :=
    match into with
    | a :: _ => if ((target d =? v) && negb (source d =? v))%N then shorten d (source d) (from I a) a else d
    | [] => d
    end.

  Definition moved (out into : list arc) (d : demand) : option demand :=
    let e := move_target into (move_source out d) in
    if ((source e =? target e) || (source e =? v) || (target e =? v))%N then None else Some e.

  (** The last two tests are not needed for soundness: the format asks for them. *)
  Definition fold (ds : list demand) : state * list demand + objection :=
    let out := arcs_at (from I) in
    let into := arcs_at (to I) in
    let own := filter (fun d => (source d =? v) || (target d =? v))%N ds in
    let usable u arcs := negb (u =? v)%N || existsb (fun a => 0 <? capacity S a) arcs in
    let real bound := match bound with Some b => 0 <=? b | None => true end in
    ensure (v <? node_count I)%N else NoSuchNode;
    ensure is_leaf out into else NotALeaf;
    ensure forallb (fun d => usable (source d) out && usable (target d) into) own else LeafWithoutCapacity;
    ensure forallb (fun d => let e := move_target into (move_source out d) in
                            real (max_delay e) && real (max_hops e)) own else BoundBelowZero;
    inl (without (out ++ into) S, filter_map (moved out into) ds).

  Notation out := (arcs_at (from I)).
  Notation into := (arcs_at (to I)).

  Lemma in_arcs_at side a : In a (arcs_at side) <-> is_up I S a /\ side a = v.
  Proof.
    unfold arcs_at. rewrite filter_In, in_ids, andb_true_iff, N.eqb_eq, up_iff. unfold is_up. tauto.
  Qed.

  Section Leaf.
    Variable w : arc -> Z.
    Hypotheses (Leaf : is_leaf out into = true) (Pos : forall a, is_up I S a -> 0 <= w a).

    Lemma leaf_arcs : (forall a, In a out -> out = [a]) /\ (forall b, In b into -> into = [b]) /\
      forall a b, In a out -> In b into -> to I a = from I b.
    Proof.
      destruct out as [|a [|]], into as [|b [|]]; try discriminate; cbn in *;
        rewrite ?N.eqb_eq in Leaf; intuition congruence.
    Qed.

    Lemma avoids_leaf t p : t <> v -> forall s, s <> v -> only_shortest I w S s t p ->
      forall a, In a p -> ~ In a (out ++ into).
    Proof.
      intros Target. induction p as [|b p IH]; intros s Source P; [easy|].
      destruct (proj1 (walk_cons _ _ _ _ _ _) (proj1 P)) as (B & <- & W).
      assert (Next : to I b <> v).
      { intros E. rewrite E in W. destruct p as [|c p]; [cbn in W; congruence|].
        apply walk_cons in W as (C & ? & _).
        apply (shortest_simple _ _ _ Pos), NoDup_cons_iff in P as [[] _].
        right. left. apply leaf_arcs; now apply in_arcs_at. }
      intros a [<-|A]; [rewrite in_app_iff, !in_arcs_at; tauto|].
      apply (IH _ Next); [|easy]. apply (shortest_suffix _ _ _ _ _ _ [b] _ P). now apply walk_cons.
    Qed.

    Lemma shorten_serves d p s t a q : serves I S w d p -> p = a :: q \/ p = q ++ [a] ->
      only_shortest I w S s t q -> serves I S w (shorten d s t a) q /\ incl q p.
    Proof.
      intros [_ Cap Delay Hops _ Real] Parts Q.
      assert (incl q p /\ forall f, total f p = total f q + f a) as [Sub Sum].
      { destruct Parts as [-> | ->]; (split; [auto with datatypes|]); intros f;
          rewrite ?total_app, total_cons; cbn [total fold_right]; lia. }
      rewrite Sum in Delay, Hops.
      split; [split|]; auto; try easy; cbn.
      - destruct (max_delay d) as [b|]; [|easy]. intros ? [= <-]. specialize (Delay b eq_refl). lia.
      - destruct (max_hops d) as [b|]; [|easy]. intros ? [= <-]. specialize (Hops b eq_refl). lia.
    Qed.

    Lemma move_source_serves d p : serves I S w d p ->
      exists q, serves I S w (move_source out d) q /\ incl q p.
    Proof.
      intros Served. pose proof (is_shortest _ _ _ _ _ Served) as P. unfold move_source.
      destruct (N.eqb_spec (source d) v), (N.eqb_spec (target d) v); cbn [andb negb];
        try solve [destruct out; eauto using incl_refl].
      destruct p as [|a q]; [destruct P as [P _]; cbn in P; congruence|].
      destruct (proj1 (walk_cons _ _ _ _ _ _) (proj1 P)) as (A & From & _).
      rewrite (proj1 leaf_arcs a) by (apply in_arcs_at; split; congruence).
      exists q. apply shorten_serves; auto.
      apply (shortest_suffix _ _ _ _ _ _ [a] _ P). now apply walk_cons.
    Qed.

    Lemma move_target_serves d p : serves I S w d p ->
      exists q, serves I S w (move_target into d) q /\ incl q p.
    Proof.
      intros Served. pose proof (is_shortest _ _ _ _ _ Served) as P. unfold move_target.
      destruct (N.eqb_spec (source d) v), (N.eqb_spec (target d) v); cbn [andb negb];
        try solve [destruct into; eauto using incl_refl].
      destruct p as [|a q _] using rev_ind; [destruct P as [P _]; cbn in P; congruence|].
      destruct (proj1 (walk_app _ _ _ _ _ _) (proj1 P)) as (u & W & (A & <- & To)%walk_cons).
      rewrite (proj1 (proj2 leaf_arcs) a) by (apply in_arcs_at; cbn in To; split; congruence).
      exists q. apply shorten_serves; auto. exact (shortest_prefix _ _ _ _ _ _ _ _ P W).
    Qed.

    Lemma moved_serves d e p : serves I S w d p -> moved out into d = Some e ->
      exists q, serves I (without (out ++ into) S) w e q /\ incl q p.
    Proof.
      intros (o & (q & [Q ? ? ? ? ?] & ?)%move_target_serves & ?)%move_source_serves. unfold moved.
      destruct (_ || _) eqn:Ends; [easy|]. intros [= <-].
      rewrite !orb_false_iff, !N.eqb_neq in Ends. destruct Ends as [[_ Source] Target].
      exists q. split; [split; auto; split|eauto using incl_tran].
      - apply walk_without. split; [apply Q|]. exact (avoids_leaf _ _ Target _ Source Q).
      - intros x [X _]%walk_without. now apply Q.
    Qed.
  End Leaf.

  Theorem fold_sound L ds T es : fold ds = inl (T, es) -> carried I L S ds -> carried I L T es.
  Proof.
    intros (_ & (Leaf & (_ & (_ & [= <- <-])%require_passes)%require_passes)%require_passes)%require_passes.
    intros (w & r & C). pose proof (weights_admissible _ _ _ _ _ _ C) as Weights.
    pose proof (at_least_zero _ _ _ Weights) as Pos. exists w.
    apply (transfer I L _ (fun a => a) S ds r); [exact (carries_real _ _ _ _ _ _ C)|apply C|..].
    - split; [intros a [? _]%up_without|intros Y a b [? _]%up_without [? _]%up_without]; now apply Weights.
    - now intros a [? _]%up_without.
    - intros d e D E. split; [|exact (moved_serves w Leaf Pos d e _ (all_served _ _ _ _ _ _ C d D) E)].
      unfold moved in E. destruct (_ || _); [easy|]. injection E as <-. unfold move_target, move_source.
      destruct out, into; now repeat destruct (_ && _).
  Qed.
End Fold.
