(** `part m v1 v2 …` relaxes the problem to one matrix and a set K of nodes.

    A demand between two regions meets K, first at some u and last at some v, and loads the new arcs
    from u to v. All traffic on a new arc then follows one outer path, so it is at most the load of
    that path's thin arc. It is also a sum of old volumes, so their divisor and total still hold. *)

From Coq Require Import List ZArith QArith Bool Lia.
From Uspr Require Import Spec Instance Routing Table Walks Perturb Lans Carried States Merge Reduced.
From Uspr Require Import Outer Regions.
Import ListNotations.
Open Scope Z_scope.

Fixpoint ascending (l : list N) : bool :=
  match l with x :: (y :: _) as rest => (x <? y)%N && ascending rest | _ => true end.

(** * Which pairs the new arcs connect *)

Definition connects (o : guide) (J : instance) (K : list node) : node * node -> bool :=
  let search := tested_path o J (intact J) in
  let found x := if search (fst x) (snd x) then true else false in
  let known := tabulate (list_prod K K) found in recall known found.

Definition connects_closed (J : instance) (linked : node * node -> bool) (v : node) : bool :=
  linked (v, v) && forallb (fun e => implb (linked (to J e, v)) (linked (from J e, v))) (ids (arc_count J)).

Lemma connects_walk o J K u v : connects o J K (u, v) = true -> exists p, walk J (intact J) u v p.
Proof.
  unfold connects. rewrite recall_tabulate. destruct (tested_path _ _ _ _ _) as [p|] eqn:E; [|easy].
  exists p. now apply tested_path_sound in E.
Qed.

Lemma walk_connects J linked v p : connects_closed J linked v = true ->
  forall u, walk J (intact J) u v p -> linked (u, v) = true.
Proof.
  intros [Self Step]%andb_true_iff. induction p as [|e p IH]; intros u; [now intros ->|].
  intros (E%(forallb_ids _ _ Step) & _ & <- & W%IH). now rewrite W in E.
Qed.

(** * The traffic between two regions *)

Definition options_of (first last : N -> list node) (linked : node * node -> bool) (z : N * N) :=
  let '(us, vs) := (first (fst z), last (snd z)) in
  if (fst z =? snd z)%N || existsb (fun u => existsb (N.eqb u) vs) us then []
  else filter linked (list_prod us vs).

Section Traffic.
  Variables (m : matrix) (key : demand -> N * N) (offered : N * N -> list (node * node)).

  Definition classes (ds : list demand) := group key (filter (fun d => 0 <? volume d m) ds).
  Definition as_choice (g : N * N * list demand) : choice :=
    {| amount := all_volume (snd g) m; options := offered (fst g) |}.

  Definition as_demand (c : choice) : option demand :=
    match options c with
    | [(u, v)] => Some {| source := u; target := v; volume := fun _ => amount c;
                          max_delay := None; max_hops := None; pinned := [] |}
    | _ => None
    end.
  Definition several (c : choice) : bool := match options c with _ :: _ :: _ => true | _ => false end.

  Definition relaxed (J : instance) (inside : node -> bool) (ds : list demand) : problem :=
    let all := map as_choice (classes ds) in
    let '(unit, sum) := (common_divisor ds m, all_volume ds m) in
    {| network := with_demands J (merge J (filter_map as_demand all)); remains := intact J;
       named := inside; choices := filter several all;
       divisor := fun _ => unit; total_volume := fun _ => sum |}.

  (** Suppose that each demand with an option picks one. *)
  Variables (ds : list demand) (pick : demand -> option (node * node)).
  Hypothesis Picks : forall d, In d ds ->
    match pick d with Some x => In x (offered (key d)) | None => offered (key d) = [] end.

  Definition picks (g : N * N * list demand) : list (Z * (node * node)) :=
    filter_map (fun d => option_map (pair (volume d m)) (pick d)) (snd g).
  Definition picked := map picks (filter (fun g => several (as_choice g)) (classes ds)).

  Lemma class_member g d : In g (classes ds) -> In d (snd g) -> 0 < volume d m /\
    match pick d with Some x => In x (offered (fst g)) | None => offered (fst g) = [] end.
  Proof.
    destruct g as [z xs]. intros G D.
    destruct (group_members _ _ _ _ _ G D) as [[? ?%Z.ltb_lt]%filter_In <-]. split; [easy|now apply Picks].
  Qed.

  Lemma picked_divides : Forall2 divides_over (filter several (map as_choice (classes ds))) picked.
  Proof.
    unfold picked. generalize class_member. induction (classes ds) as [|g gs IH]; intros Member; [constructor|].
    specialize (IH (fun h d H => Member h d (or_intror H))). pose proof (fun d => Member g d (or_introl eq_refl)) as Own.
    cbn [map filter]. destruct (several (as_choice g)) eqn:Several; [|easy]. constructor; [split|easy].
    - unfold picks, filter_map. rewrite total_flat_map. apply total_ext. intros d [_ P]%Own.
      destruct (pick d); [apply Z.add_0_r|]. unfold several in Several. cbn in Several. now rewrite P in Several.
    - intros x (d & [? P]%Own & E)%in_filter_map. destruct (pick d); [injection E as <-|easy].
      split; [cbn; lia|easy].
  Qed.

  Definition sent (r : node -> node -> list arc) (e : arc) (d : demand) : Z :=
    match pick d with Some (u, v) => put (r u v) e (volume d m) | None => 0 end.

  Lemma relaxed_traffic J inside w r e :
    traffic (relaxed J inside ds) {| metric := w; weight := w; path := r; shares := picked |} 0 e =
    total (fun d => if 0 <? volume d m then sent r e d else 0) ds.
  Proof.
    rewrite <- total_filter, <- (group_total key). fold (classes ds).
    change (load_of (merge J (filter_map as_demand (map as_choice (classes ds)))) r 0 e +
      total (total (fun x => put (r (fst (snd x)) (snd (snd x))) e (fst x))) picked =
      total (fun g => total (sent r e) (snd g)) (classes ds)).
    rewrite merge_load. unfold load_of, picked, filter_map.
    rewrite total_flat_map, !total_map, total_filter, <- total_add. apply total_ext. intros g G.
    pose proof (fun d D => proj2 (class_member g d G D)) as Own.
    unfold as_demand, several, picks, filter_map, sent. cbn [options amount as_choice].
    destruct (offered (fst g)) as [|[u v] [|]].
    - symmetry. apply total_zero. intros d P%Own. now destruct (pick d).
    - rewrite total_cons, !Z.add_0_r. cbn [source target volume]. unfold all_volume. rewrite put_total.
      apply total_ext. intros d P%Own. destruct (pick d); [now destruct P as [<-|[]]|easy].
    - rewrite total_flat_map. apply total_ext. intros d _.
      destruct (pick d) as [[]|]; [apply Z.add_0_r|easy].
  Qed.
End Traffic.

(** * The reduction *)

(** The demands [ds] are merged, since their divisor stays. *)
Definition part (o : guide) (I : instance) (S : state) (ds : list demand) (m : matrix) (K : list node) :
    problem + objection :=
  ensure (m <? matrix_count I)%N else NoSuchMatrix;
  ensure forallb (fun v => v <? node_count I)%N K else NoSuchNode;
  ensure (2 <=? length K)%nat && ascending K else NotAscending;
  let inside := memo (node_count I) (fun v => existsb (N.eqb v) K) in
  let arcs := filter (up I S) (ids (arc_count I)) in
  let width := widest o I S inside in
  let region := regions o I S inside in
  let J := outer_network I K width in
  let linked := connects o J K in
  ensure forallb (widths_closed I S inside width arcs) K && regions_closed I inside region arcs &&
        forallb (connects_closed J linked) K else BadGuide;
  let first := memo (node_count I) (gates K inside region arcs (from I) (to I)) in
  let last := memo (node_count I) (gates K inside region arcs (to I) (from I)) in
  inl (relaxed m (fun d => (region (source d), region (target d))) (options_of first last linked) J inside ds).

Section Relaxation.
  Variables (I J : instance) (L : limit) (S : state) (ds : list demand) (m : matrix).
  Variables (key : demand -> N * N) (offered : N * N -> list (node * node)) (old : arc -> option arc).
  Variables (w v : arc -> Z) (r r' : node -> node -> list arc).
  Notation T := (intact J).

  (** Each new arc from one end of [x] to the other has its old arc on the path of [d]. *)
  Definition follows (d : demand) (x : node * node) : bool :=
    forallb (fun e => match old e with Some b => existsb (N.eqb b) (path_of r d) | None => false end)
            (r' (fst x) (snd x)).

  Hypotheses (Old : carries I L S ds w r) (New : without_ties J T v r') (M : (m < matrix_count I)%N)
    (One : matrix_count J = 1%N) (Plain : symmetric J = false) (Routers : forall x, lan J x = false)
    (Open : forall e, 0 < capacity T e)
    (Thin : forall e b, old e = Some b -> capacity S b <= capacity T e)
    (Linked : forall z s t, In (s, t) (offered z) -> exists p, walk J T s t p)
    (Follows : forall d, In d ds -> offered (key d) <> [] ->
       exists x, In x (offered (key d)) /\ follows d x = true).

  Let pick d := find (follows d) (offered (key d)).

  Lemma pick_offered d : In d ds ->
    match pick d with Some x => In x (offered (key d)) | None => offered (key d) = [] end.
  Proof.
    intros D. destruct (pick d) eqn:E; [now apply find_some in E|].
    pose proof (Follows d D) as F. pose proof (find_none _ _ E) as No.
    destruct (offered (key d)); [easy|]. destruct F as (x & X%No & ?); congruence.
  Qed.

  Lemma sent_cases e d : sent m pick r' e d = 0 \/
    sent m pick r' e d = volume d m /\ exists b, old e = Some b /\ In b (path_of r d).
  Proof.
    unfold sent, put. destruct (pick d) as [[s t]|] eqn:P; [|now left].
    destruct in_dec as [E|]; [right|now left]. apply find_some in P as [_ F].
    apply (proj1 (forallb_forall _ _) F) in E. destruct (old e) as [b|]; [|easy].
    apply existsb_exists in E as (x & ? & ->%N.eqb_eq). eauto.
  Qed.

  Lemma sent_under e :
    under L (total (fun d => if 0 <? volume d m then sent m pick r' e d else 0) ds) (capacity T e).
  Proof.
    destruct (Exists_dec (fun d => sent m pick r' e d <> 0) ds) as [(d & D & Sent)%Exists_exists|None].
    - intros d. destruct (Z.eq_dec (sent m pick r' e d) 0); tauto.
    - destruct (sent_cases e d) as [|(_ & b & E & B)]; [easy|].
      apply (walk_up _ _ _ _ _ _ (proj1 (is_shortest _ _ _ _ _ (all_served _ _ _ _ _ _ Old d D)))) in B.
      apply (under_mono _ _ _ _ _ (loads_under _ _ _ _ _ _ Old m b M B)); [|auto].
      apply total_le. intros x X. pose proof (carries_real _ _ _ _ _ _ Old x m X M).
      unfold put. destruct (sent_cases e x) as [->|(-> & c & ? & ?)], (0 <? volume x m), in_dec;
        congruence || lia.
    - left. rewrite total_zero; [easy|]. intros d D. rewrite Exists_exists in None.
      destruct (Z.eq_dec (sent m pick r' e d) 0) as [->|]; [now destruct (0 <? _)|]. exfalso. eauto.
  Qed.

  Lemma relaxed_sound inside : ~ refuted (relaxed m key offered J inside ds) (cutoff L).
  Proof.
    intros Refuted. destruct New as [[_ Sym] Positive Shortest ?].
    assert (Offered : forall z s t, In (s, t) (offered z) -> only_shortest J v T s t (r' s t)).
    { intros z s t [p P]%Linked. eauto. }
    assert (First : forall k, (k < matrix_count J)%N -> k = 0%N) by lia.
    assert (Served : forall d, In d (demands (network (relaxed m key offered J inside ds))) ->
      serves J T v d (path_of r' d)).
    { apply merge_serves. intros d (c & (g & <- & G)%in_map_iff & E)%in_filter_map.
      unfold as_demand in E. cbn [options as_choice] in E. specialize (Offered (fst g)).
      destruct (offered (fst g)) as [|[s t] [|]]; try discriminate. injection E as <-.
      split; auto with datatypes; try easy. intros k _. apply total_nonneg.
      intros d [? _]%(class_member _ _ _ _ _ pick_offered g d G). lia. }
    apply (Refuted {| metric := v; weight := v; path := r'; shares := picked m key offered ds pick |});
      [split; auto|].
    - intros d D. now apply (serves_routed J T v), Served.
    - intros c s t [(g & <- & _)%in_map_iff _]%filter_In [? _]%Offered. split; auto.
    - exact (picked_divides _ _ _ _ _ pick_offered).
    - split; [|cbn; congruence]. intros e E%Positive. cbn. rewrite Routers. lia.
    - intros s t q Q. destruct (list_eq_dec N.eq_dec q (r' s t)) as [->|]; [easy|].
      now apply Z.lt_le_incl, (Shortest s t q).
    - intros d D. apply (Served d D).
    - intros k e ->%First _. rewrite (relaxed_traffic _ _ _ _ _ pick_offered). apply some_volumes.
      intros d D. split; [now apply (carries_real _ _ _ _ _ _ Old)|].
      destruct (0 <? _), (sent_cases e d); tauto.
    - intros c k e E ->%First _ ?. rewrite (relaxed_traffic _ _ _ _ _ pick_offered).
      apply (under_below L); auto. apply sent_under.
  Qed.
End Relaxation.

Theorem part_sound o I L S ds m K P : reverses_pair_up I -> part o I S ds m K = inl P ->
  carried I L S ds -> ~ refuted P (cutoff L).
Proof.
  intros Paired (M%N.ltb_lt & (_ & (_ & E)%require_passes)%require_passes)%require_passes.
  intros (metric & w & r & C & [Ties _ Untied])%carried_decided; [|easy]. revert E. cbv zeta.
  set (inside := memo _ (fun v => existsb _ K)). set (arcs := filter (up I S) _).
  set (width := widest _ _ _ _). set (region := regions _ _ _ _). set (J := outer_network _ _ _).
  intros ([[Widths Regions]%andb_true_iff Links]%andb_true_iff & [= <-])%require_passes.
  rewrite forallb_forall in Widths, Links.
  assert (Members : forall v, inside v = true -> In v K).
  { intros v. unfold inside. rewrite memo_eq. now intros (x & ? & ->%N.eqb_eq)%existsb_exists. }
  assert (Arcs : forall a, is_up I S a -> In a arcs).
  { intros a A. apply filter_In. split; [apply in_ids, A|now apply up_iff]. }
  pose proof (none_negative _ _ _ (still_balanced _ _ _ _ Ties)) as Pos.
  set (long := 1 + total w arcs).
  assert (Short : forall s t p, only_shortest I w S s t p -> total w p < long).
  { intros s t p P. enough (total w p <= total w arcs) by lia. apply total_incl.
    - exact (simple_arcs _ _ _ (shortest_simple _ _ _ Pos _ _ _ P)).
    - intros a A. exact (Arcs _ (walk_up _ _ _ _ _ _ (proj1 P) A)).
    - intros a [_ ?%up_iff]%filter_In. auto. }
  assert (Long : 0 <= long).
  { enough (0 <= total w arcs) by lia. apply total_nonneg. intros a [_ ?%up_iff]%filter_In. auto. }
  destruct (break_ties J (intact J) (outer_weight I K inside width w r long)) as (v & r' & New & _ & Keeps);
    [easy|now apply (outer_balanced _ S)|].
  apply (relaxed_sound I J L S ds m _ _ (thin I S K width r) metric v r r'); auto.
  - intros e. cbn. lia.
  - now intros e b [_ ?%Z.leb_le]%find_some.
  - intros z s t. unfold options_of. destruct (_ || _); [easy|].
    now intros [_ ?%connects_walk]%filter_In.
  - intros d D. unfold options_of. cbn [fst snd]. rewrite !memo_eq.
    destruct (_ || _) eqn:Apart; [easy|intros _]. apply orb_false_iff in Apart as [Apart%N.eqb_neq _].
    destruct (Untied _ _ _ (is_shortest _ _ _ _ _ (all_served _ _ _ _ _ _ C d D))) as [Own _].
    destruct (crossing I S K inside region arcs Members Arcs Regions w _ _ _ Own Apart)
      as (x & y & p & P & Sub & X & Y & ? & ?).
    destruct (outer_shortest I S K inside width arcs w r long Members Arcs Widths Ties Long
      x y p X Y P (Short _ _ _ P)) as (q & Q & Thin).
    exists (x, y). split.
    + apply filter_In. split; [now apply in_prod|]. apply (walk_connects J _ y q); [auto|apply Q].
    + unfold follows. cbn [fst snd]. rewrite (proj2 (Keeps _ _ _ Q)). apply forallb_forall.
      intros e (b & -> & B)%Thin. apply existsb_exists. exists b. now rewrite N.eqb_refl; auto.
Qed.
