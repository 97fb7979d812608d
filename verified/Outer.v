(** The network that `part` leaves: the nodes of a set K, and an arc for each outer path between
    them, as wide as the widest.

    Give a new arc the length of the shortest path between its ends if that is an outer path, and
    else a length that no demand's path reaches. A shortest path between two nodes of K then falls
    into outer paths, whose arcs form the only shortest path of the new network. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Instance Table Walks Perturb Carried.
Import ListNotations.
Open Scope Z_scope.

Fixpoint numbered {A} (l : list A) (first : N) : table N A :=
  match l with [] => Empty | x :: rest => set (numbered rest (N.succ first)) first x end.

Lemma in_numbered {A} (x : A) l : In x l -> forall first, exists k,
  (first <= k < first + N.of_nat (length l))%N /\ get (numbered l first) k = Some x.
Proof.
  induction l as [|y l IH]; [easy|]. intros [->|X] first; cbn [numbered length].
  - exists first. rewrite get_set. cbn [same number_key]. rewrite N.eqb_refl. split; [lia|easy].
  - destruct (IH X (N.succ first)) as (k & ? & ?). exists k. rewrite get_set.
    destruct (same_spec first k); split; auto; lia.
Qed.

Section Network.
  Variables (I : instance) (S : state) (K : list node) (inside : node -> bool).
  Variable width : node -> node -> option Z.

  (** No outer path from [u] is wider than [width] says, since no arc extends one to a wider. *)
  Definition widths_closed (arcs : list arc) (u : node) : bool :=
    let known := width u in
    let reaches a c := match known (to I a) with Some next => c <=? next | None => false end in
    forallb (fun a =>
      if inside (from I a) then negb (from I a =? u)%N || reaches a (capacity S a)
      else match known (from I a) with Some c => reaches a (Z.min c (capacity S a)) | None => true end) arcs.

  Definition new_arcs : list (node * node * Z) :=
    flat_map (fun u => let known := width u in filter_map (fun v =>
      if (u =? v)%N then None else option_map (fun c => (u, v, c)) (known v)) K) K.

  Definition outer_network : instance :=
    let arcs := new_arcs in
    let by_number := numbered arcs 0 in
    let arc a := get_or (0%N, 0%N, 1) by_number a in
    {| node_count := node_count I; arc_count := N.of_nat (length arcs); matrix_count := 1;
       from := fun a => fst (fst (arc a)); to := fun a => snd (fst (arc a));
       lan := fun _ => false; delay := fun _ => 0; reverse := fun _ => None;
       intact_capacity := fun a => Z.max 1 (snd (arc a)); intact_members := fun _ => 1;
       demands := []; symmetric := false; failures := []; max_intact := None; failure_stretch := None;
       delay_rounding := 0; max_weight := 0; max_path_weight := None;
       current := fun _ => 0; max_changes := None; keep := [] |}.

  Notation J := outer_network.
  Notation T := (intact J).

  Variables (arcs : list arc) (w : arc -> Z) (r : node -> node -> list arc) (long : Z).
  Hypotheses (Members : forall v, inside v = true -> In v K) (Arcs : forall a, is_up I S a -> In a arcs)
    (Closed : forall u, In u K -> widths_closed arcs u = true) (Ties : without_ties I S w r)
    (Long : 0 <= long).

  Let Pos := none_negative _ _ _ (still_balanced _ _ _ _ Ties).

  (** The walk [p] has an arc that is no wider than [width u x]. *)
  Definition narrow (u x : node) (p : list arc) : Prop :=
    exists c b, width u x = Some c /\ In b p /\ capacity S b <= c.

  Definition under_way (u x : node) (p : list arc) : Prop :=
    (p = [] /\ x = u) \/ (inside x = false /\ narrow u x p).

  Lemma narrow_step u a p : inside u = true -> is_up I S a -> under_way u (from I a) p ->
    narrow u (to I a) (p ++ [a]).
  Proof.
    intros U A Way. pose proof (Closed u (Members u U)) as Test. unfold widths_closed in Test.
    rewrite forallb_forall in Test. specialize (Test a (Arcs a A)). unfold narrow.
    destruct Way as [[-> E]|(Out & c & b & E & B & ?)].
    - rewrite E, U, N.eqb_refl in Test. destruct (width u (to I a)) as [next|]; [|easy].
      exists next, a. apply Z.leb_le in Test. auto with datatypes.
    - rewrite Out, E in Test. destruct (width u (to I a)) as [next|]; [|easy].
      apply Z.leb_le, Z.min_le in Test as [|]; [exists next, b|exists next, a];
        auto with datatypes zarith.
  Qed.

  (** The old path of a new arc, its thin arc, and the nodes of K that a walk enters. *)
  Definition inner (e : arc) : list arc := r (from J e) (to J e).
  Definition thin (e : arc) : option arc := find (fun b => capacity S b <=? capacity T e) (inner e).
  Definition entered (p : list arc) : list node := filter inside (map (to I) p).

  Lemma entered_app p q : entered (p ++ q) = entered p ++ entered q.
  Proof. unfold entered. now rewrite map_app, filter_app. Qed.

  (** Choosing one arc for each two ends spares a proof that there is no other. *)
  Definition arc_between (u v : node) (c : Z) : option arc :=
    find (fun e => (from J e =? u)%N && (to J e =? v)%N && (c <=? capacity T e)) (ids (arc_count J)).
  Definition chosen (u v : node) : option arc :=
    match width u v with Some c => arc_between u v c | None => None end.

  Definition outer (e : arc) : Prop :=
    entered (inner e) = [to J e] /\ chosen (from J e) (to J e) = Some e.

  Lemma outer_dec e : {outer e} + {~ outer e}.
  Proof.
    unfold outer. destruct (list_eq_dec N.eq_dec (entered (inner e)) [to J e]); [|tauto].
    destruct (chosen _ _) as [x|]; [destruct (N.eq_dec x e)|]; [left|right..]; intuition congruence.
  Qed.

  Definition outer_weight (e : arc) : Z := if outer_dec e then total w (inner e) else long.

  Lemma outer_balanced : balanced J T outer_weight.
  Proof.
    split; [|easy]. intros e _. unfold outer_weight, inner. destruct outer_dec; [|easy].
    destruct (empty_or_walk _ _ _ _ Ties (from J e) (to J e)) as [->|W]; [easy|].
    exact (walk_nonneg _ _ _ Pos _ _ _ W).
  Qed.

  Lemma outer_arc u v p : inside u = true -> inside v = true -> only_shortest I w S u v p ->
    entered p = [v] -> narrow u v p ->
    exists e, is_up J T e /\ from J e = u /\ to J e = v /\ inner e = p /\ outer e /\ thin e <> None.
  Proof.
    intros U V P Once (c & b & Width & B & Thin).
    assert (u <> v) as Differ%N.eqb_neq.
    { intros <-. rewrite <- (shortest_le _ _ _ _ _ _ [] P eq_refl) in B; [easy|].
      exact (walk_nonneg _ _ _ Pos _ _ _ (proj1 P)). }
    assert (New : In (u, v, c) new_arcs).
    { apply in_flat_map. exists u. split; [auto|]. apply in_filter_map. exists v.
      rewrite Differ, Width. auto. }
    destruct (arc_between u v c) as [e|] eqn:Found.
    - destruct (find_some _ _ Found) as [Up%in_ids Ends].
      rewrite !andb_true_iff, !N.eqb_eq, Z.leb_le in Ends. destruct Ends as [[From To] Wide].
      assert (Inner : inner e = p).
      { unfold inner. rewrite From, To.
        exact (shortest_unique _ _ _ _ _ _ _ (connected_shortest _ _ _ _ Ties _ _ _ (proj1 P)) P). }
      exists e. unfold outer, chosen, thin. rewrite Inner, From, To, Width. repeat split; auto.
      intros None. apply (find_none _ _ None), Z.leb_gt in B. lia.
    - destruct (in_numbered _ _ New 0%N) as (e & [_ Up] & Get).
      apply (find_none _ _) with (x := e) in Found; [|now apply in_ids].
      cbn in Found. unfold get_or in Found. rewrite Get in Found. cbn [fst snd] in Found.
      rewrite !N.eqb_refl in Found. apply Z.leb_gt in Found. lia.
  Qed.

  Definition contraction (u v : node) (p q : list arc) : Prop :=
    walk J T u v q /\ flat_map inner q = p /\ forall e, In e q -> outer e /\ thin e <> None.

  Lemma contract v rest : inside v = true -> forall u x p, inside u = true ->
    only_shortest I w S u v (p ++ rest) -> walk I S u x p -> entered p = [] -> under_way u x p ->
    exists q, contraction u v (p ++ rest) q.
  Proof.
    intros V. induction rest as [|a rest IH]; intros u x p U P W None Way;
      pose proof (proj1 (shortest_suffix _ _ _ _ _ _ _ _ P W)) as Rest.
    - destruct Way as [[-> ->]|[Out _]]; [now exists []|]. cbn in Rest. congruence.
    - apply walk_cons in Rest as (A & <- & _). apply (narrow_step _ _ _ U A) in Way.
      assert (Next : walk I S u (to I a) (p ++ [a])) by (eapply walk_join, walk_cons; now eauto).
      assert (Now : entered (p ++ [a]) = if inside (to I a) then [to I a] else []).
      { now rewrite entered_app, None. }
      change (a :: rest) with ([a] ++ rest) in *. rewrite app_assoc in *.
      destruct (inside (to I a)) eqn:X; [|apply (IH u (to I a)); auto; now right].
      destruct (outer_arc _ _ _ U X (shortest_prefix _ _ _ _ _ _ _ _ P Next) Now Way)
        as (e & ? & ? & To & Inner & ?).
      destruct (IH (to I a) (to I a) [] X (shortest_suffix _ _ _ _ _ _ _ _ P Next))
        as (q & ? & Flat & ?); [easy|easy|now left|].
      exists (e :: q). split; [|split].
      + apply walk_cons. now rewrite To.
      + cbn [flat_map]. now rewrite Inner, Flat.
      + intros y [<-|]; auto.
  Qed.

  Lemma expand q : (forall e, In e q -> outer e) -> forall u v, walk J T u v q ->
    walk I S u v (flat_map inner q) /\ total outer_weight q = total w (flat_map inner q) /\
    entered (flat_map inner q) = map (to J) q.
  Proof.
    induction q as [|e q IH]; intros Outer u v; [easy|]. intros (_ & _ & <- & W).
    destruct (IH (fun x X => Outer x (or_intror X)) _ _ W) as (Rest & Total & Nodes).
    specialize (Outer e (or_introl eq_refl)). cbn [flat_map map].
    rewrite total_cons, total_app, entered_app, Total, Nodes, (proj1 Outer). unfold outer_weight.
    destruct outer_dec; [|easy]. split; [|easy]. apply (walk_join _ _ _ (to J e)); [|easy].
    destruct Outer as [Once _]. unfold inner in *.
    destruct (empty_or_walk _ _ _ _ Ties (from J e) (to J e)) as [E|]; [now rewrite E in Once|easy].
  Qed.

  Lemma nodes_determine p : forall q u v, (forall e, In e p \/ In e q -> outer e) ->
    walk J T u v p -> walk J T u v q -> map (to J) p = map (to J) q -> p = q.
  Proof.
    induction p as [|a p IH]; intros [|b q] u v Outer; try discriminate; [easy|].
    intros (_ & _ & FA & P) (_ & _ & FB & Q) Nodes. cbn [map] in Nodes.
    assert (to J a = to J b /\ map (to J) p = map (to J) q) as [To Rest] by (split; congruence).
    assert (outer a /\ outer b) as [[_ A] [_ B]] by auto with datatypes.
    assert (a = b) as <- by congruence. f_equal. apply (IH q (to J a) v); auto.
    intros e [|]; auto with datatypes.
  Qed.

  Theorem outer_shortest u v p : inside u = true -> inside v = true -> only_shortest I w S u v p ->
    total w p < long -> exists q, only_shortest J outer_weight T u v q /\
      forall e, In e q -> exists b, thin e = Some b /\ In b p.
  Proof.
    intros U V P Short.
    destruct (contract v p V u u [] U P) as (q & Q & Flat & Good); [easy|easy|now left|].
    cbn [app] in Flat. destruct (expand q (fun e E => proj1 (Good e E)) _ _ Q) as (_ & Total & Nodes).
    rewrite Flat in Total, Nodes. exists q. split; [split; [easy|]|].
    - intros o O Other. apply Z.nle_gt. intros Le. apply Other.
      assert (Outer : forall e, In e o -> outer e).
      { intros e E. apply (total_member outer_weight) in E.
        - unfold outer_weight at 1 in E. destruct outer_dec; [easy|lia].
        - intros x X. apply outer_balanced. exact (walk_up _ _ _ _ _ _ O X). }
      destruct (expand o Outer _ _ O) as (W & Total' & Nodes').
      rewrite (shortest_le _ _ _ _ _ _ _ P W) in Nodes' by lia.
      apply (nodes_determine o q u v); auto; [|congruence]. intros e [|[]%Good]; auto.
    - intros e E. destruct (Good e E) as [_ Some], (thin e) as [b|] eqn:Thin; [|easy].
      exists b. split; [easy|]. rewrite <- Flat. apply in_flat_map. exists e.
      now apply find_some in Thin.
  Qed.
End Network.
