(** What every reduction keeps true: some weights carry the remaining demands over the remaining
    arcs, below the cutoff. *)

From Coq Require Import List ZArith QArith Bool Lia.
From Uspr Require Import Spec Instance Walks Perturb Lans.
Import ListNotations.
Open Scope Z_scope.

(** Untrusted searches. Their answers are tested, so a wrong one can only cause a refusal. *)
Record guide := {
  (* a path of least delay between two nodes, over arcs with capacity *)
  quickest : instance -> state -> node -> node -> option (list arc);
  (* the greatest least capacity of a path between two nodes that has no inner node in the set *)
  widest : instance -> state -> (node -> bool) -> node -> node -> option Z;
  (* a number for each node of the set, and for each region outside it *)
  regions : instance -> state -> (node -> bool) -> node -> N }.

Inductive objection :=
  | Pinned | NoSuchArc | NoSuchNode | NoSuchMatrix
  | NotParallel | WorseArcStays | OneReverse
  | NotALeaf | LeafWithoutCapacity | BoundBelowZero
  | NotAscending | PartNotLast
  | NeedsUniquePaths
  | BadGuide.

Definition require {A} (test : bool) (why : objection) (rest : unit -> A + objection) : A + objection :=
  if test then rest tt else inr why.
Notation "'ensure' test 'else' why ; rest" := (require test why (fun _ => rest))
  (at level 200, test at level 100, why at level 0, rest at level 200).

Lemma require_passes {A} test why rest (x : A) :
  require test why rest = inl x -> test = true /\ rest tt = inl x.
Proof. now destruct test. Qed.

Definition filter_map {A B} (f : A -> option B) : list A -> list B :=
  flat_map (fun x => match f x with Some y => [y] | None => [] end).

Lemma in_filter_map {A B} (f : A -> option B) l y :
  In y (filter_map f l) <-> exists x, In x l /\ f x = Some y.
Proof.
  unfold filter_map. rewrite in_flat_map.
  split; intros (x & L & H); exists x; destruct (f x); cbn in *; intuition congruence.
Qed.

Definition without (gone : list arc) (S : state) : state :=
  {| down := gone ++ down S; capacity := capacity S; members := members S |}.

Lemma up_without I gone S a : is_up I (without gone S) a <-> is_up I S a /\ ~ In a gone.
Proof. unfold is_up. cbn. rewrite in_app_iff. tauto. Qed.

Lemma walk_without I gone S p : forall s t,
  walk I (without gone S) s t p <-> walk I S s t p /\ forall a, In a p -> ~ In a gone.
Proof.
  induction p as [|a p IH]; intros s t; [cbn; tauto|]. rewrite !walk_cons, IH, up_without. cbn.
  intuition (subst; eauto).
Qed.

Definition rebound (d : demand) (s t : node) (delay hop_limit : option Z) : demand :=
  {| source := s; target := t; volume := volume d; max_delay := delay; max_hops := hop_limit; pinned := [] |}.

Notation path_of r d := (r (source d) (target d)).

Definition put (p : list arc) (a : arc) (x : Z) : Z := if in_dec N.eq_dec a p then x else 0.
Definition load_of (ds : list demand) (r : node -> node -> list arc) (m : matrix) (a : arc) : Z :=
  total (fun d => put (path_of r d) a (volume d m)) ds.

Lemma put_range p a x : 0 <= x -> 0 <= put p a x <= x.
Proof. unfold put. destruct in_dec; lia. Qed.

Lemma put_le p q a b x : 0 <= x -> (In a p -> In b q) -> put p a x <= put q b x.
Proof. unfold put. do 2 destruct in_dec; intuition lia. Qed.

Lemma put_total {A} p a (f : A -> Z) l : put p a (total f l) = total (fun x => put p a (f x)) l.
Proof. unfold put. destruct in_dec; [easy|]. symmetry. now apply total_zero. Qed.

(** A cutoff, which is above 0. [None] is infinity. *)
Record limit := { cutoff : option Q; cutoff_positive : forall c, cutoff = Some c -> (0 < c)%Q }.

Definition under (L : limit) (load cap : Z) : Prop :=
  load <= 0 \/ forall c, cutoff L = Some c -> (inject_Z load < c * inject_Z cap)%Q.

Lemma under_mono L x cap y wider : under L x cap -> y <= x -> cap <= wider -> under L y wider.
Proof.
  intros [|H] Less More; [left; lia|right]. intros c E. specialize (H c E).
  apply (cutoff_positive L) in E. destruct c as [n d]. unfold Qlt in *. cbn in *. nia.
Qed.

Lemma under_below L x cap c : under L x cap -> 0 < cap -> cutoff L = Some c ->
  (inject_Z x < c * inject_Z cap)%Q.
Proof.
  intros [|H] Pos E; [|auto].
  apply (cutoff_positive L) in E. destruct c as [n d]. unfold Qlt in *. cbn in *. nia.
Qed.

Section Carried.
  Variables (I : instance) (L : limit).

  Record serves (S : state) (w : arc -> Z) (d : demand) (p : list arc) : Prop := {
    is_shortest : only_shortest I w S (source d) (target d) p;
    has_capacity : forall a, In a p -> 0 < capacity S a;
    delay_kept : at_most (total (delay I) p) (max_delay d);
    hops_kept : at_most (total (hops I) p) (max_hops d);
    pins_kept : forall q, In q (pinned d) -> p = q;
    real_volume : forall m, (m < matrix_count I)%N -> 0 <= volume d m }.

  Record carries (S : state) (ds : list demand) (w : arc -> Z) (r : node -> node -> list arc) := {
    weights_admissible : admissible I S w;
    all_served : forall d, In d ds -> serves S w d (path_of r d);
    loads_under : forall m a, (m < matrix_count I)%N -> is_up I S a ->
      under L (load_of ds r m a) (capacity S a) }.

  Definition carried (S : state) (ds : list demand) : Prop := exists w r, carries S ds w r.

  (** The common step: some demands stay, and all that use an arc [a] used the arc [old a] before. *)
  Lemma transfer (f : demand -> option demand) (old : arc -> arc) S ds r T w :
    (forall d m, In d ds -> (m < matrix_count I)%N -> 0 <= volume d m) ->
    (forall m a, (m < matrix_count I)%N -> is_up I S a -> under L (load_of ds r m a) (capacity S a)) ->
    admissible I T w ->
    (forall a, is_up I T a -> is_up I S (old a) /\ capacity S (old a) <= capacity T a) ->
    (forall d e, In d ds -> f d = Some e -> volume e = volume d /\
       exists p, serves T w e p /\ forall a, In a p -> In (old a) (path_of r d)) ->
    exists r', carries T (filter_map f ds) w r'.
  Proof.
    intros Real Loads Weights Old Kept.
    destruct (some_routing I T w (at_least_zero _ _ _ Weights)) as (r' & Only). exists r'. split.
    - easy.
    - intros e (d & D & E)%in_filter_map. destruct (Kept d e D E) as (_ & p & P & _).
      now rewrite (Only _ _ _ (is_shortest _ _ _ _ P)).
    - intros m a M [Up Cap]%Old. apply (under_mono _ _ _ _ _ (Loads m _ M Up)); [|easy].
      unfold load_of, filter_map. rewrite total_flat_map. apply total_le. intros d D.
      destruct (f d) as [e|] eqn:E; [|now apply put_range, Real].
      destruct (Kept d e D E) as (Same & p & P & Sub). cbn [total fold_right].
      rewrite Z.add_0_r, Same, (Only _ _ _ (is_shortest _ _ _ _ P)). apply put_le; auto.
  Qed.

  Lemma carries_real S ds w r : carries S ds w r ->
    forall d m, In d ds -> (m < matrix_count I)%N -> 0 <= volume d m.
  Proof. intros C d m D. apply (all_served _ _ _ _ C d D). Qed.

  Lemma carried_decided S ds : reverses_pair_up I -> carried S ds ->
    exists w v r, carries S ds w r /\ decides I S w v r.
  Proof.
    intros Paired (w & r & [Weights Served Loads]).
    destruct (decide_ties I S w Paired Weights) as (v & r' & Ties). exists w, v, r'.
    assert (Same : forall d, In d ds -> path_of r' d = path_of r d).
    { intros d D. now apply (keeps_shortest _ _ _ _ _ Ties), Served. }
    split; [split|]; auto.
    - intros d D. rewrite Same; auto.
    - intros m a M Up. replace (load_of ds r' m a) with (load_of ds r m a); [auto|].
      apply total_ext. now intros d ->%Same.
  Qed.
End Carried.
