(** [price]: the cheapest walks together cost more than the allowed loads are worth.

    Each demand starts from its plain distance. Its own search, which heeds what is known, is run
    only while the sum falls short, and the result is kept for the step's other literals. *)

From Coq Require Import List ZArith QArith Bool Lia.
From Uspr Require Import Spec Walks Counting Table Routing Syntax Paths Hints Index Knowledge Cutoff Deduce.
From Uspr Require Import RulePath Prices.
Import ListNotations.
Open Scope Z_scope.

Record tally := {
  floors : table (node * node) (demand * Z);     (* a lower bound on each demand's cost *)
  spare : Z }.                                   (* the worth, less these and what the choices pay *)

Section Test.
  Variables (o : oracle) (C : index) (ps : list priced).

  Definition pair_cost (K : knowledge) (goal : option literal) (volumes : matrix -> Z) (k : node * node) :=
    cheapest o C (view C K (fst k) (snd k)) goal (arc_cost ps volumes) (cost_ahead ps volumes (snd k)).

  Definition least_of {A} (f : A -> Z) (l : list A) : Z :=
    match l with [] => 0 | x :: rest => fold_right (fun y least => Z.min (f y) least) (f x) rest end.

  Definition choices_cost (K : knowledge) (most : Z) : Z :=
    let cost k := pair_cost K None one_unit k most in
    let costs := tabulate (option_pairs C) cost in
    total (fun c => amount c * least_of (recall costs cost) (options c)) (choices C).

  Definition first_tally (cutoff : option Q) (K : knowledge) : tally :=
    let plain := map (fun d => (ends_of d, (d, cost_ahead ps (volume d) (target d) (source d)))) (demands C) in
    let rest := worth C cutoff ps - total (fun e => snd (snd e)) plain in
    {| floors := of_list plain;
       spare := if existsb (fun k => path_test o C (fst k) (snd k) K None) (option_pairs C) then -1
                else rest - choices_cost K rest |}.

  (** The search of one demand. *)
  Definition searched (K : knowledge) (goal : option literal) (y : tally) (k : node * node) : Z :=
    match get (floors y) k with
    | Some (d, floor) => pair_cost K goal (volume d) k (floor + spare y)
    | None => 0
    end.

  Definition raise (y : tally) (k : node * node) (cost : Z) : tally :=
    match get (floors y) k with
    | Some (d, floor) =>
      if cost <=? floor then y else {| floors := set (floors y) k (d, cost); spare := spare y - (cost - floor) |}
    | None => y
    end.

  Fixpoint raise_until (enough : tally -> bool) (K : knowledge) (y : tally) (pending : list (node * node)) :=
    if enough y then Some (y, pending) else
    match pending with
    | [] => None
    | k :: rest => raise_until enough K (raise y k (searched K None y k)) rest
    end.

  (** The cost of the literal's own pair rests on the assumption, so it is not kept. *)
  Definition price_test : test (tally * list (node * node)) := fun '(y, pending) K assumed goal =>
    match goal with
    | None => raise_until (fun y => spare y <? 0) K y pending
    | Some (Literal _ s t _) =>
      let own := searched assumed goal y (s, t) in
      option_map (fun '(y, pending) => (y, (s, t) :: pending))
        (raise_until (fun y => spare (raise y (s, t) own) <? 0) K y pending)
    end.

  (** Those that are known to use an arc are the likeliest to cost more, so they come first. *)
  Definition first_pending (K : knowledge) : list (node * node) :=
    let (likely, others) :=
      partition (fun k => if used (view C K (fst k) (snd k)) then false else true) (map ends_of (demands C)) in
    likely ++ others.
End Test.

Lemma least_of_le {A} (f : A -> Z) l x : In x l -> least_of f l <= f x.
Proof.
  destruct l as [|y l]; [easy|]. cbn. induction l as [|z l IH]; cbn in *; intuition (subst; lia).
Qed.

Section Sound.
  Context {C : index} {R : routing} {cutoff : option Q} {ps : list priced} (o : oracle).
  Context (HC : describes C) (HR : routes C R) (HB : below C R cutoff) (HP : are_prices C ps).
  Notation paid := (paid (R := R) (ps := ps)).

  Let above (e : node * node * (demand * Z)) : Z := paid (volume (fst (snd e))) (fst e) - snd (snd e).
  Let is_floor e : Prop := In (fst (snd e)) (demands C) /\ fst e = ends_of (fst (snd e)) /\ 0 <= above e.

  Definition is_tally (y : tally) : Prop :=
    (forall e, In e (entries (floors y)) -> is_floor e) /\ total above (entries (floors y)) <= spare y.

  Lemma spare_nonneg y : is_tally y -> (spare y <? 0) = false.
  Proof. intros [Floors Sum]. apply Z.ltb_ge. rewrite <- Sum. apply total_nonneg, Floors. Qed.

  Lemma pair_cost_sound K goal volumes k most : agrees C R K ->
    (forall m, (m < matrix_count C)%N -> 0 <= volumes m) -> incl (path R (fst k) (snd k)) (open_arcs C) ->
    pair_cost o C ps K goal volumes k most <= paid volumes k.
  Proof.
    intros A Pos Open. apply (cheapest_sound HC HR (A _ _)).
    - intros a _. now apply (arc_cost_nonneg HP).
    - now apply (cost_ahead_sound HP).
  Qed.

  Lemma choices_cost_sound K most : agrees C R K ->
    choices_cost o C ps K most <= total (total (fun x => fst x * paid one_unit (snd x))) (shares R).
  Proof.
    intros A. unfold choices_cost. pose proof (option_routed C R HR) as Routed.
    induction (choices_divided C R HR) as [|c parts cs pss [Sum Parts] _ IH]; [easy|]. sums.
    apply Z.add_le_mono; [|eauto with datatypes]. rewrite <- Sum, Z.mul_comm, <- total_scale.
    apply total_le. intros [x [s t]] [Pos O]%Parts. rewrite Z.mul_comm. apply Z.mul_le_mono_nonneg_l; [easy|].
    rewrite (least_of_le _ _ _ O), recall_tabulate. apply pair_cost_sound; [easy|now intros []|].
    intros a U. apply HC. split; [exact (path_live HR _ _ _ U)|]. apply (Routed c s t); auto with datatypes.
  Qed.

  Lemma first_tally_sound K : agrees C R K -> is_tally (first_tally o C ps cutoff K).
  Proof.
    intros A. unfold first_tally. set (plain := map _ (demands C)).
    destruct (existsb _ _) eqn:Cut; [apply existsb_exists in Cut as (k & _ & Cut);
      now apply (path_sound HC HR) in Cut|].
    assert (Floors : forall e, In e plain -> is_floor e).
    { intros e (d & <- & D)%in_map_iff. do 2 (split; [easy|]). apply Z.le_0_sub.
      apply (cost_ahead_sound HP _ (fun m => volume_nonneg C HC d m D) _ _ (demand_open HC HR d D)); [|easy].
      now apply (demand_routed C R HR d D). }
    split; cbn [floors spare]; [now intros e ?%entries_of_list%Floors|]. transitivity (total above plain).
    - induction plain as [|[k x] l IH]; [easy|]. cbn [of_list fold_right fst snd]. fold (of_list l).
      rewrite total_set, total_cons.
      assert (total above (entries (of_list l)) <= total above l) by auto with datatypes.
      destruct (get (of_list l) k) as [y|] eqn:E; [|lia].
      destruct (Floors (k, y)) as (_ & _ & ?); [right; now apply entries_of_list, get_entries|lia].
    - set (rest := _ - total _ plain). pose proof (choices_cost_sound K rest A).
      pose proof (paid_within_worth HC HR HB HP).
      enough (total above plain + total (fun e => snd (snd e)) plain =
        total (fun d => paid (volume d) (ends_of d)) (demands C))
        by lia.
      unfold plain, above. rewrite <- total_add, total_map. apply total_ext. cbn [fst snd]. lia.
  Qed.

  (** The cost that a search finds stays a bound while other bounds rise. *)
  Let bounds (y : tally) (k : node * node) (cost : Z) : Prop :=
    forall d floor, get (floors y) k = Some (d, floor) -> cost <= paid (volume d) k.

  Lemma searched_sound K goal y k : agrees C R K -> is_tally y -> bounds y k (searched o C ps K goal y k).
  Proof.
    intros A [Floors _] d floor E. unfold searched. rewrite E. apply get_entries, Floors in E as (D & Ends & _).
    cbn [fst snd] in *. subst k. apply pair_cost_sound; [easy|intros; now apply HC|now apply demand_open].
  Qed.

  Lemma raise_sound y k cost : is_tally y -> bounds y k cost -> is_tally (raise y k cost).
  Proof.
    intros [Floors Sum] Bound. unfold raise. destruct (get (floors y) k) as [[d floor]|] eqn:E; [|easy].
    destruct (cost <=? floor); [easy|]. specialize (Bound d floor E). split; cbn [floors spare].
    - intros e [->|L]%entries_set; [|auto]. apply get_entries, Floors in E as (? & ? & _).
      do 2 (split; [easy|]). now apply Z.le_0_sub.
    - rewrite total_set, E. unfold above at 2 3. cbn [fst snd]. lia.
  Qed.

  Lemma raise_until_sound enough K pending : agrees C R K -> forall y z rest, is_tally y ->
    raise_until o C ps enough K y pending = Some (z, rest) ->
    is_tally z /\ enough z = true /\ forall k cost, bounds y k cost -> bounds z k cost.
  Proof.
    intros A. induction pending as [|j pending IH]; intros y z rest T; cbn [raise_until];
      destruct (enough y) eqn:E; try easy; try now intros [= <- _].
    intros (? & ? & Keeps)%IH; [|now apply raise_sound, searched_sound].
    do 2 (split; [easy|]). intros k cost Bound. apply Keeps. unfold raise.
    destruct (get (floors y) j) as [[d floor]|] eqn:J; [|easy]. destruct (_ <=? _); [easy|].
    intros d' floor'. cbn [floors]. rewrite get_set. destruct (same_spec j k) as [<-|]; [intros [= <- _]|]; eauto.
  Qed.

  Theorem price_sound : test_sound (C := C) (R := R) (fun work => is_tally (fst work)) (price_test o C ps).
  Proof.
    intros [y pending] K assumed goal next T A. cbn [price_test fst] in *. destruct goal as [[h s t e]|].
    - destruct (raise_until _ _ _ _ _ _ _) as [[z rest]|] eqn:E; [|easy]. intros [= <-].
      apply raise_until_sound in E as (Z & Enough & Keeps); try easy. split; [easy|]. intros [Assumed _].
      rewrite spare_nonneg in Enough; [easy|]. now apply raise_sound, Keeps, searched_sound.
    - destruct next. intros (Z%spare_nonneg & Enough & _)%raise_until_sound; congruence || easy.
  Qed.
End Sound.
