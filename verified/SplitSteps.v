(** The statements of a proof where ties are split: [cutoff], and [path] and [price] without literals.

    Each shortest path of a demand is a walk that its search allows. So the cheapest walks together
    cost at most what the loads are worth, which is less than the cutoff times the priced capacity. *)

From Coq Require Import List ZArith QArith Bool Lia.
From Uspr Require Import Spec Instance Walks Counting Table Routing SplitRouting Syntax Paths Hints Labels.
From Uspr Require Import Potentials Index Cutoff Cheapest Prices.
Import ListNotations.
Open Scope Z_scope.

Section Tests.
  Variables (o : oracle) (C : index).

  Definition may_use (d : demand) (a : arc) : bool :=
    is_live C a && (0 <? capacity (remains C) a) && negb (to C a =? source d)%N && negb (from C a =? target d)%N.

  Definition demand_walks (d : demand) : search :=
    {| origin := source d; destination := target d; end_of := to C;
       exits := fun v => filter (may_use d) (leaving C v);
       prepaid := nodup N.eq_dec (concat (pinned d));
       starts_passed := true; reaches_via := fun _ => false |}.

  Definition demand_cost (d : demand) := let q := demand_walks d in least_cost o q (demand_bounds C q d).
  Definition has_no_walk (d : demand) : bool := 0 <? demand_cost d (fun _ => 0) (fun _ => 0) 0.
  Definition badly_pinned (d : demand) : bool := existsb (fun a => negb (may_use d a)) (concat (pinned d)).

  (** Plain distances are tried before the searches that heed bounds and pins. *)
  Definition overpriced (c : Q) (listed : list (matrix * arc * Z)) : bool :=
    let price := listed_price (collect listed) in
    let ps := map (price_matrix o C price) (ids (matrix_count C)) in
    let room := priced_capacity C price in
    let reaches cost := Qnum c * room <=? total cost (demands C) * Z.pos (Qden c) in
    (0 <? room) &&
    (reaches (fun d => cost_ahead ps (volume d) (target d) (source d)) ||
     reaches (fun d => demand_cost d (arc_cost ps (volume d)) (cost_ahead ps (volume d) (target d)) (Qnum c * room))).
End Tests.

Record progress := { tables : index; cutoff_now : option Q; closed : bool }.

Definition start (o : oracle) (P : problem) : checked progress :=
  let C := build_index o P in
  if no_negatives C then Pass (Build_progress C None (existsb (badly_pinned C) (demands C))) else Refuse BadProblem.

Definition exec (o : oracle) (g : progress) (x : statement) : checked progress :=
  let 'Build_progress C cutoff closed := g in
  let close (passes : bool) := if passes then Pass (Build_progress C cutoff true) else Refuse NoContradiction in
  if closed then Pass g else
  match x with
  | Cutoff c => if lowers c cutoff then Pass (Build_progress C (Some c) false) else Refuse BadCutoff
  | Step (Path s t) [] =>
    if is_pair C s t then close match get (demand_at C) (s, t) with Some d => has_no_walk o C d | None => false end
    else Refuse BadArgument
  | Step (Price listed) [] =>
    if are_listed C listed
    then close (match cutoff with Some c => overpriced o C c listed | None => false end ||
                existsb (has_no_walk o C) (demands C))
    else Refuse BadArgument
  | Unreadable => Refuse Malformed
  | _ => Refuse Misplaced
  end.

Definition shown (g : progress) : option (option Q) := if closed g then Some (cutoff_now g) else None.

Definition sound (P : problem) (g : progress) : Prop :=
  indexed (tables g) = P /\ describes (tables g) /\ (closed g = true -> ~ spreads P (cutoff_now g)).

Section Sound.
  Context {C : index} (HC : describes C) (o : oracle).

  Lemma acceptable_arcs d p a : acceptable C d p -> In a p -> In a (open_arcs C) /\ may_use C d a = true.
  Proof.
    intros ([W Cap] & Simple & _) U. pose proof (walk_up _ _ _ _ _ _ W U) as L. split; [apply HC; auto|].
    unfold may_use. rewrite !andb_true_iff, !negb_true_iff, !N.eqb_neq, Z.ltb_lt, (is_live_iff C HC).
    destruct (simple_entering _ _ _ _ Simple U), (simple_leaving _ _ _ _ _ _ W Simple U). auto.
  Qed.

  Lemma pins_used d p : acceptable C d p -> incl (concat (pinned d)) p.
  Proof. intros (_ & _ & _ & _ & Pins) a (q & <-%Pins & U)%in_concat. easy. Qed.

  Lemma demand_cost_sound d p cost to_come most : acceptable C d p -> (forall a, In a p -> 0 <= cost a) ->
    underestimates C (remains C) p cost (target d) to_come -> demand_cost o C d cost to_come most <= total cost p.
  Proof.
    intros A. pose proof A as ([W _] & Simple%simple_arcs & Delay & Hops & _).
    assert (Searched : is_searched C (remains C) (demand_walks C d) p).
    { repeat split; try easy. apply filter_In. split; [|now apply (acceptable_arcs d p)].
      apply (leaving_iff HC). split; [|easy]. eapply walk_up; eassumption. }
    assert (Used : incl (prepaid (demand_walks C d)) p) by (intros a U%nodup_In; now apply (pins_used d)).
    apply (least_cost_sound Searched (NoDup_nodup _ _) Used).
    apply (demand_bounds_sound Searched (NoDup_nodup _ _) Used HC); try easy.
    intros a U. now apply (acceptable_arcs d p).
  Qed.

  Lemma has_no_walk_sound cutoff d : In d (demands C) -> has_no_walk o C d = true -> ~ spreads C cutoff.
  Proof.
    intros D Test%Z.ltb_lt%Z.lt_nge [Paths _]. destruct (Paths d D) as [p A]. apply Test.
    rewrite (demand_cost_sound d p); try easy; [now rewrite total_zero|]. intros v l _ _. now apply total_nonneg.
  Qed.

  Lemma overpriced_sound c listed : overpriced o C c listed = true -> ~ spreads C (Some c).
  Proof.
    unfold overpriced. set (price := listed_price _). set (ps := map _ (ids _)).
    intros [Room%Z.ltb_lt Test]%andb_true_iff Spreads.
    assert (Pos : forall m a, 0 <= price m a) by (intros; apply Z.le_max_l).
    assert (HP : are_prices C ps) by (apply price_matrix_sound; [easy|apply incl_refl]).
    assert (Short : forall cost, (forall d p, In d (demands C) -> acceptable C d p ->
        cost d <= total (arc_cost ps (volume d)) p) ->
      (Qnum c * priced_capacity C price <=? total cost (demands C) * Z.pos (Qden c)) = false).
    { intros cost Le. apply Z.leb_gt. rewrite <- (Pos.mul_1_r (Qden c)), <- (Z.mul_1_r (Qnum c * _)).
      apply (proj2 Spreads c price cost eq_refl Pos Room). intros d p D A.
      rewrite (Le d p D A), path_cost. apply Z.eq_le_incl, total_map. }
    assert (Under : forall d p, In d (demands C) -> acceptable C d p ->
      underestimates C (remains C) p (arc_cost ps (volume d)) (target d) (cost_ahead ps (volume d) (target d))).
    { intros d p D A. apply (cost_ahead_sound HP); [intros; now apply HC|]. intros a U.
      now apply (acceptable_arcs d p). }
    rewrite !Short in Test; [easy| |]; intros d p D A.
    - apply demand_cost_sound; auto. intros a _. apply (arc_cost_nonneg HP). intros. now apply HC.
    - apply (Under d p D A); [apply A|easy].
  Qed.
End Sound.

Theorem start_sound o P g : start o P = Pass g -> sound P g.
Proof.
  unfold start. pose proof (build_index_sound o P) as HC. set (C := build_index o P) in *.
  destruct (no_negatives C); [|easy]. specialize (HC eq_refl). intros E.
  replace g with (Build_progress C None (existsb (badly_pinned C) (demands C))) by congruence.
  do 2 (split; [easy|]). intros (d & D & (a & U & Barred)%existsb_exists)%existsb_exists Spreads.
  destruct (proj1 Spreads d D) as [p A]. apply (pins_used (C := C) d p A) in U.
  now rewrite (proj2 (acceptable_arcs HC d p a A U)) in Barred.
Qed.

Theorem exec_sound o P g x h : sound P g -> exec o g x = Pass h -> sound P h.
Proof.
  intros Sound. destruct g as [C cutoff []]; cbn [exec]; [congruence|]. destruct Sound as (<- & HC & _).
  destruct x as [c| | | |[] []|]; try easy.
  - destruct (lowers c cutoff); [now intros [= <-]|easy].
  - destruct (is_pair C s t), (get (demand_at C) (s, t)) as [d|] eqn:E; try easy.
    destruct (has_no_walk o C d) eqn:Test; [intros [= <-]|easy]. do 2 (split; [easy|]). intros _.
    apply (has_no_walk_sound HC o _ d); [now apply HC in E|easy].
  - destruct (are_listed C prices); [|easy]. destruct (_ || _) eqn:Test; [intros [= <-]|easy].
    do 2 (split; [easy|]). intros _. apply orb_true_iff in Test as [Test|(d & D & Test)%existsb_exists].
    + destruct cutoff; [exact (overpriced_sound HC o _ _ Test)|easy].
    + exact (has_no_walk_sound HC o _ d D Test).
Qed.

Theorem shown_sound P g c : sound P g -> shown g = Some c -> ~ spreads P c.
Proof. intros (_ & _ & Closed). unfold shown. destruct (closed g); [intros [= <-]; auto|easy]. Qed.
