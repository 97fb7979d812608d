(** The tables that are built once for a problem, and the tests that the rules need it to pass. *)

From Coq Require Import List ZArith Bool Lia FinFun.
From Uspr Require Import Spec Instance Walks Counting Table Routing Syntax Paths Hints Reach Potentials.
Import ListNotations.
Open Scope Z_scope.

Record index := {
  indexed :> problem;
  live_arcs : list arc;
  is_live : arc -> bool;
  open_arcs : list arc;                          (* those with capacity *)
  leaving : node -> list arc;
  entering : node -> list arc;
  connected : node -> node -> option bool;
  demand_at : table (node * node) demand;
  option_pairs : list (node * node);
  targets : list node;                           (* of demands and options *)
  delays_to : table node (table node Z);
  hops_to : table node (table node Z);
  mirrored : bool }.

Definition ends_of (d : demand) : node * node := (source d, target d).

Definition distinct {K} `{Key K} (l : list K) : list K := map fst (entries (tabulate l (fun _ => tt))).

Definition has_reverse (I : instance) (is_live : arc -> bool) (a : arc) : bool :=
  match reverse I a with
  | Some b => is_live b && (from I b =? to I a)%N && (to I b =? from I a)%N &&
              match reverse I b with Some c => (c =? a)%N | None => false end
  | None => false
  end.

Definition build_index (o : oracle) (P : problem) : index :=
  let nodes := ids (node_count P) in
  let all := ids (arc_count P) in
  let is_live := recall (tabulate all (up P (remains P))) (up P (remains P)) in
  let arcs := filter is_live all in
  let open := filter (fun a => 0 <? capacity (remains P) a) arcs in
  let at_node side v := filter (fun a => side a =? v)%N arcs in
  let leaving := recall (tabulate nodes (at_node (from P))) (at_node (from P)) in
  let entering := recall (tabulate nodes (at_node (to P))) (at_node (to P)) in
  let reach t := reaching P entering (2 + length arcs) [t] Empty in
  let reached := tabulate nodes reach in
  let option_pairs := distinct (flat_map options (choices P)) in
  let targets := distinct (map snd option_pairs ++ map target (demands P)) in
  {| indexed := P; live_arcs := arcs; is_live := is_live; open_arcs := open;
     leaving := leaving; entering := entering;
     connected := fun s t => option_map (fun found => marked found s) (recall reached reach t);
     demand_at := of_list (map (fun d => (ends_of d, d)) (demands P));
     option_pairs := option_pairs; targets := targets;
     delays_to := potentials o P open (delay P) targets;
     hops_to := potentials o P open (hops P) targets;
     mirrored := symmetric P && forallb (has_reverse P is_live) arcs |}.

Definition no_negatives (C : index) : bool :=
  let matrices := ids (matrix_count C) in
  forallb (fun a => 0 <=? delay C a) (live_arcs C) &&
  forallb (fun d => forallb (fun m => 0 <=? volume d m) matrices) (demands C).

Definition bounds_below (C : index) := underestimates C (remains C) (open_arcs C).

Record describes (C : index) : Prop := {
  live_arcs_iff : forall a, In a (live_arcs C) <-> live C a;
  live_arcs_distinct : NoDup (live_arcs C);
  is_live_iff : forall a, is_live C a = true <-> live C a;
  open_arcs_iff : forall a, In a (open_arcs C) <-> live C a /\ 0 < capacity (remains C) a;
  leaving_is : forall v, leaving C v = filter (fun a => from C a =? v)%N (live_arcs C);
  entering_is : forall v, entering C v = filter (fun a => to C a =? v)%N (live_arcs C);
  connected_iff : forall s t b, connected C s t = Some b -> b = true <-> exists p, leads C s t p;
  demand_at_sound : forall s t d, get (demand_at C) (s, t) = Some d ->
    In d (demands C) /\ source d = s /\ target d = t;
  delay_nonneg : forall a, live C a -> 0 <= delay C a;
  volume_nonneg : forall d m, In d (demands C) -> (m < matrix_count C)%N -> 0 <= volume d m;
  delays_to_sound : forall t, bounds_below C (delay C) t (towards (delays_to C) t);
  hops_to_sound : forall t, bounds_below C (hops C) t (towards (hops_to C) t);
  mirrored_sound : mirrored C = true -> symmetric C = true /\ forall a, live C a -> exists b,
    reverse C a = Some b /\ live C b /\ from C b = to C a /\ to C b = from C a /\ reverse C b = Some a }.

Lemma ids_distinct n : NoDup (ids n).
Proof. rewrite ids_seq. apply Injective_map_NoDup; [exact Nnat.Nat2N.inj|apply seq_NoDup]. Qed.

Theorem build_index_sound o P : no_negatives (build_index o P) = true -> describes (build_index o P).
Proof.
  set (C := build_index o P). intros [Delay Volume]%andb_true_iff. rewrite forallb_forall in Delay, Volume.
  assert (Live : forall a, is_live C a = true <-> live C a).
  { intros a. unfold C, build_index, is_live. rewrite recall_tabulate. apply up_iff. }
  assert (Arcs : forall a, In a (live_arcs C) <-> live C a).
  { intros a. change (live_arcs C) with (filter (is_live C) (ids (arc_count C))).
    rewrite filter_In, Live, in_ids. unfold live. tauto. }
  assert (Open : forall a, In a (open_arcs C) <-> live C a /\ 0 < capacity (remains C) a).
  { intros a. rewrite <- Arcs, <- Z.ltb_lt.
    exact (filter_In (fun a => 0 <? capacity (remains C) a) a (live_arcs C)). }
  assert (Entering : forall v, entering C v = filter (fun a => to C a =? v)%N (live_arcs C)).
  { intros v. exact (recall_tabulate _ (fun v => filter (fun a => to C a =? v)%N (live_arcs C)) v). }
  split; try easy.
  - apply NoDup_filter, ids_distinct.
  - intros v. exact (recall_tabulate _ (fun v => filter (fun a => from C a =? v)%N (live_arcs C)) v).
  - intros s t b. unfold C, build_index, connected. rewrite recall_tabulate.
    destruct (reaching _ _ _ _ _) eqn:E; [|easy]. intros [= <-]. refine (reaching_sound P _ (entering C) _ _ _ _ E s).
    intros v a. now rewrite Entering, filter_In, Arcs, N.eqb_eq.
  - intros s t d (x & [= <- <- <-] & L)%get_entries%entries_of_list%in_map_iff. easy.
  - intros a L. now apply Z.leb_le, Delay, Arcs.
  - intros d m D M. apply Z.leb_le. exact (forallb_ids _ _ (Volume d D) m M).
  - intros t. apply potentials_sound. intros a [L _]%Open. now apply Z.leb_le, Delay, Arcs.
  - intros t. apply potentials_sound. intros a _. apply hops_nonneg.
  - intros [Sym All]%andb_true_iff. split; [easy|]. rewrite forallb_forall in All. intros a L%Arcs.
    assert (H : has_reverse C (is_live C) a = true) by now apply All. unfold has_reverse in H.
    destruct (reverse C a) as [b|]; [exists b|easy]. destruct (reverse C b); [|now rewrite andb_false_r in H].
    rewrite !andb_true_iff, !N.eqb_eq, Live in H. intuition congruence.
Qed.

Lemma leaving_iff {C} (HC : describes C) v a : In a (leaving C v) <-> live C a /\ from C a = v.
Proof. now rewrite (leaving_is C HC), filter_In, (live_arcs_iff C HC), N.eqb_eq. Qed.

Lemma entering_iff {C} (HC : describes C) v a : In a (entering C v) <-> live C a /\ to C a = v.
Proof. now rewrite (entering_is C HC), filter_In, (live_arcs_iff C HC), N.eqb_eq. Qed.

(** A sum over a path, as one over all arcs. *)
Lemma total_path {C R} (HC : describes C) (HR : routes C R) f s t :
  total (fun a => f a * bit (among a (path R s t))) (live_arcs C) = total f (path R s t).
Proof.
  apply total_within; [apply (path_distinct HR)|apply HC|].
  now intros a L%(path_live HR)%(live_arcs_iff C HC).
Qed.

(** * What a statement may name *)

Definition is_node (C : index) (v : node) : bool := (v <? node_count C)%N && named C v.
Definition is_pair (C : index) (s t : node) : bool := is_node C s && is_node C t && negb (s =? t)%N.
Definition is_row (C : index) (m : matrix) (a : arc) : bool := (m <? matrix_count C)%N && is_live C a.

Definition is_element (C : index) (e : element) : bool :=
  match e with Arc a => (a <? arc_count C)%N | Node v => is_node C v end.

Definition is_literal (C : index) (l : literal) : bool :=
  let 'Literal _ s t e := l in is_pair C s t && is_element C e.
