(** The least cost of a pair's path, given what is known. [path]: the pair has no walk at all.

    The true path uses nothing that is known to be off it, keeps to the pair's bounds, takes each
    arc that is known to be used once, and passes each element that is known to be on it. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Walks Counting Table Routing Syntax Paths Hints Labels Potentials Index Knowledge.
Import ListNotations.
Open Scope Z_scope.

(** The arcs that are known to be used are paid for at the start, and are then free. *)
Definition prepay (f : facts) (cost : arc -> Z) (to_come : node -> Z) (most : Z) : resource :=
  let paid := total cost (used f) in
  {| usage := fun a => if among a (used f) then 0 else cost a;
     ahead := fun v => Z.max 0 (to_come v - paid);
     budget := most - paid |}.

Definition limited (f : facts) (cost : arc -> Z) (ds : table node (table node Z)) (most : option Z) :=
  match most with Some most => [prepay f cost (towards ds (last_node f)) most] | None => [] end.

Definition pair_bounds (C : index) (f : facts) : list resource :=
  match demand_of f with
  | Some d => limited f (delay C) (delays_to C) (max_delay d) ++ limited f (hops C) (hops_to C) (max_hops d)
  | None => []
  end.

(** The element that the step is deducing to be off this pair's path, and so assumes to be on it. *)
Definition via (C : index) (f : facts) (goal : option literal) : option element :=
  match goal with
  | Some (Literal false s t e) =>
    if (s =? first_node f)%N && (t =? last_node f)%N && surely true (value C f e) then Some e else None
  | _ => None
  end.

Definition walks (C : index) (f : facts) (through : option element) : search :=
  {| origin := first_node f; destination := last_node f; end_of := to C; prepaid := used f;
     exits := fun v =>
       filter (fun a => maybe true (value C f (Arc a)) && maybe true (value C f (Node (to C a)))) (leaving C v);
     starts_passed := match through with Some e => same_element e (Node (first_node f)) | None => true end;
     reaches_via := fun a =>
       match through with Some (Arc b) => (a =? b)%N | Some (Node v) => (to C a =? v)%N | None => false end |}.

(** A lower bound on the cost of the path, which need not be looked for above [most + 1]. *)
Definition cheapest (o : oracle) (C : index) (f : facts) (goal : option literal)
    (cost : arc -> Z) (to_come : node -> Z) (most : Z) : Z :=
  let q := walks C f (via C f goal) in
  let r := prepay f cost to_come most in
  let bounds := pair_bounds C f in
  let (short, labels) := shortfall o q r bounds in
  let exceeded := most - budget r + short in
  if surely true (has_path f) && no_walk q (prepay f cost to_come exceeded :: bounds) (by_place labels)
  then exceeded + 1 else 0.

Definition path_test (o : oracle) (C : index) (s t : node) (K : knowledge) (goal : option literal) : bool :=
  0 <? cheapest o C (view C K s t) goal (fun _ => 0) (fun _ => 0) 0.

Section Sound.
  Context {C : index} {R : routing} (HC : describes C) (HR : routes C R).
  Context {s t : node} {f : facts} (F : true_of C R s t f).
  Let p := path R s t.

  Lemma prepay_sound through cost to_come most : (forall a, In a p -> 0 <= cost a) ->
    underestimates C (remains C) p cost t to_come -> total cost p <= most ->
    keeps_to C (remains C) (walks C f through) p (prepay f cost to_come most).
  Proof.
    intros Pos Under Most. destruct F as [_ Last _ _ _ Distinct Used].
    unfold keeps_to. cbn [prepay usage ahead budget walks destination]. set (rest := fun a => if among a _ then _ else _).
    assert (Split : forall l, NoDup l ->
      total cost l = total rest l + total (fun a => cost a * bit (among a l)) (used f)).
    { intros l D. rewrite <- total_shared, <- total_add by easy. apply total_ext. intros a _.
      unfold rest. destruct (among a _); cbn [bit]; lia. }
    split.
    - rewrite (Split p (path_distinct HR s t)), (total_ext _ cost (used f)) in Most; [lia|].
      intros a U%Used%among_iff. fold p in U. rewrite U. apply Z.mul_1_r.
    - rewrite Last. intros v l W Sub D. specialize (Under v l W Sub). rewrite (Split l D) in Under.
      apply Z.max_lub.
      + apply total_nonneg. intros a L. unfold rest. destruct (among a _); auto with zarith.
      + enough (total (fun a => cost a * bit (among a l)) (used f) <= total cost (used f)) by lia.
        apply total_le. intros a U%Used%Pos. destruct (among a l); cbn [bit]; lia.
  Qed.

  Lemma pair_bounds_sound through r : In r (pair_bounds C f) -> keeps_to C (remains C) (walks C f through) p r.
  Proof.
    unfold pair_bounds, limited. destruct (demand_of f) as [d|] eqn:E; [|easy].
    destruct (demand_is _ _ _ _ _ F d E) as (D & Source & Target), (demand_routed C R HR d D) as (_ & Delay & Hops & _).
    pose proof (demand_open HC HR d D) as Open. rewrite Source, Target in *. rewrite (last_is _ _ _ _ _ F).
    intros [L|L]%in_app_iff.
    - destruct (max_delay d); [destruct L as [<-|[]]|easy]. apply prepay_sound; [| |now apply Delay].
      + intros a U%(path_live HR). now apply HC.
      + intros v l W Sub. apply (delays_to_sound C HC); eauto using incl_tran.
    - destruct (max_hops d) as [most|]; [destruct L as [<-|[]]|easy]. apply prepay_sound; [| |now apply Hops].
      + intros a _. apply hops_nonneg.
      + intros v l W Sub. apply (hops_to_sound C HC); eauto using incl_tran.
  Qed.

  Lemma walks_searched goal : p <> [] -> is_searched C (remains C) (walks C f (via C f goal)) p.
  Proof.
    intros Some. unfold is_searched. cbn [walks origin destination exits end_of starts_passed reaches_via].
    rewrite (first_is _ _ _ _ _ F), (last_is _ _ _ _ _ F).
    split; [now apply (path_walk HR)|]. split; [apply (path_distinct HR)|]. split.
    - intros a U. split; [|easy]. apply filter_In. split; [apply (leaving_iff HC); eauto using (path_live HR)|].
      rewrite !(maybe_sound HC HR F); [easy|now apply (has_ends HR)|now apply has_arc].
    - unfold via. destruct goal as [[[] ? ? e]|]; try easy. destruct (_ && _) eqn:On; [|easy].
      apply andb_true_iff in On as [_ On%(surely_sound HC HR F)]. rewrite orb_true_iff, existsb_exists.
      destruct e as [a|v]; cbn [same_element].
      + right. exists a. split; [now apply among_iff|apply N.eqb_refl].
      + destruct (N.eqb_spec v s) as [|Other]; [now left|right].
        destruct (node_entered _ _ _ On Other) as (a & ?%N.eqb_eq & ?). eauto.
  Qed.

  Theorem cheapest_sound o goal cost to_come most : (forall a, In a p -> 0 <= cost a) ->
    underestimates C (remains C) p cost t to_come -> cheapest o C f goal cost to_come most <= total cost p.
  Proof.
    intros Pos Under. unfold cheapest. destruct (shortfall _ _ _ _) as [short labels].
    destruct (_ && _) eqn:Test; [|now apply total_nonneg].
    apply andb_true_iff in Test as [Path%surely_iff Test]. apply Z.le_succ_l, Z.nle_gt. intros Cheap.
    rewrite (no_walk_sound C (remains C) _ p) in Test; [easy| |].
    - now apply walks_searched, (has_path_is _ _ _ _ _ F true).
    - intros r [<-|L]; [now apply prepay_sound|now apply pair_bounds_sound].
  Qed.
End Sound.

Theorem path_sound {C R} (HC : describes C) (HR : routes C R) o s t K goal :
  agrees C R K -> path_test o C s t K goal = true -> False.
Proof.
  intros A Test%Z.ltb_lt%Z.lt_nge. apply Test. rewrite (cheapest_sound HC HR (A s t)); try easy.
  - now rewrite total_zero.
  - intros v l _ _. now apply total_nonneg.
Qed.
