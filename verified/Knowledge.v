(** What is known of each pair's path. The tables are persistent, so to retract is to keep the old one. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Walks Lans Counting Table Routing Syntax Paths Index.
Import ListNotations.
Open Scope Z_scope.

Definition same_element (e f : element) : bool :=
  match e, f with Arc x, Arc y | Node x, Node y => (x =? y)%N | _, _ => false end.

#[export, refine] Instance element_key : Key element :=
  {| same := same_element; hash := fun e => match e with Arc x => x + x | Node x => x + x + 1 end%N |}.
Proof. intros [x|x] [y|y]; cbn; try destruct (N.eqb_spec x y); constructor; congruence. Defined.

Record facts := {
  first_node : node; last_node : node;
  demand_of : option demand;
  has_path : option bool;
  learned : table element bool;
  used : list arc }.                             (* the arcs that it is known to use *)

Definition knowledge := table (node * node) facts.

Definition learn (f : facts) (e : element) (b : bool) : facts :=
  {| first_node := first_node f; last_node := last_node f; demand_of := demand_of f; has_path := has_path f;
     learned := set (learned f) e b;
     used := match e with Arc a => if b && negb (among a (used f)) then a :: used f else used f
                        | Node _ => used f end |}.

Definition blank (C : index) (s t : node) : facts :=
  let d := get (demand_at C) (s, t) in
  {| first_node := s; last_node := t; demand_of := d; learned := Empty; used := [];
     has_path := if (s =? t)%N then None else if d then Some true else connected C s t |}.

(** A pair without a demand that starts at a LAN takes the only arc to its target. *)
Definition lan_exit (C : index) (s t : node) : list arc :=
  if lan C s && negb (s =? t)%N
  then (if get (demand_at C) (s, t) then [] else filter (fun a => to C a =? t)%N (leaving C s)) else [].

Definition view (C : index) (K : knowledge) (s t : node) : facts :=
  match get K (s, t) with
  | Some f => f
  | None => match lan_exit C s t with [a] => learn (blank C s t) (Arc a) true | _ => blank C s t end
  end.

(** The literals that are known without a step, but for pins and for what the cutoff bars. *)
Definition given (C : index) (f : facts) (e : element) : option bool :=
  match has_path f, e with
  | Some false, _ => Some false
  | known, Node v => if (v =? first_node f)%N || (v =? last_node f)%N then known else None
  | _, Arc a =>
    if negb (is_live C a) || (to C a =? first_node f)%N || (from C a =? last_node f)%N ||
       (if demand_of f then capacity (remains C) a <=? 0 else false)
    then Some false else None
  end.

Definition value (C : index) (f : facts) (e : element) : option bool :=
  match get (learned f) e with Some b => Some b | None => given C f e end.

Definition surely (b : bool) (x : option bool) : bool := match x with Some c => eqb c b | None => false end.
Definition maybe (b : bool) (x : option bool) : bool := negb (surely (negb b) x).

Definition is_known (C : index) (K : knowledge) (l : literal) : bool :=
  let 'Literal holds s t e := l in surely holds (value C (view C K s t) e).

(** [None] if the literal is known to be false. *)
Definition assume (C : index) (K : knowledge) (l : literal) : option knowledge :=
  let 'Literal holds s t e := l in
  let f := view C K s t in
  match value C f e with
  | Some b => if eqb b holds then Some K else None
  | None => Some (set K (s, t) (learn f e holds))
  end.

Fixpoint assume_all (C : index) (K : knowledge) (ls : list literal) : option knowledge :=
  match ls with
  | [] => Some K
  | l :: rest => match assume C K l with Some K => assume_all C K rest | None => None end
  end.

(** A pair that a rule may name: it has a demand or is connected. *)
Definition is_routed (C : index) (K : knowledge) (s t : node) : bool :=
  is_pair C s t && surely true (has_path (view C K s t)).

Definition clauses := table N (option (list literal)).
Definition stored (D : clauses) (id : N) : option (list literal) := get_or None D id.

Record true_of (C : index) (R : routing) (s t : node) (f : facts) : Prop := {
  first_is : first_node f = s;
  last_is : last_node f = t;
  demand_is : forall d, demand_of f = Some d -> In d (demands C) /\ source d = s /\ target d = t;
  has_path_is : forall b, has_path f = Some b -> b = true <-> path R s t <> [];
  learned_is : forall e b, get (learned f) e = Some b -> has C R s t e = b;
  used_distinct : NoDup (used f);
  used_on_path : incl (used f) (path R s t) }.

Definition agrees (C : index) (R : routing) (K : knowledge) : Prop :=
  forall s t, true_of C R s t (view C K s t).

Definition satisfies (C : index) (R : routing) (D : clauses) : Prop :=
  forall id clause, stored D id = Some clause -> existsb (truth C R) clause = true.

Lemma surely_iff b x : surely b x = true <-> x = Some b.
Proof. now destruct x as [[]|], b. Qed.

Section Sound.
  Context {C : index} {R : routing} (HC : describes C) (HR : routes C R).

  Lemma demand_open d : In d (demands C) -> incl (path R (source d) (target d)) (open_arcs C).
  Proof.
    intros D a L. apply (open_arcs_iff C HC). split; [exact (path_live HR _ _ _ L)|].
    now apply (demand_routed C R HR d D).
  Qed.

  Lemma blank_true s t : true_of C R s t (blank C s t).
  Proof.
    unfold blank.
    split; cbn [demand_of has_path learned used]; try easy; [apply HC| |constructor].
    intros b. destruct (N.eqb_spec s t) as [|Other]; [easy|].
    assert (Path : path R s t <> [] <-> exists p, leads C s t p).
    { split; [eauto using (path_walk HR)|]. intros [p [W _]%(path_shortest C R HR)] E. now rewrite E in W. }
    rewrite Path. destruct (get (demand_at C) (s, t)) as [d|] eqn:E; [|apply HC].
    intros [= <-]. apply HC in E as (D & <- & <-). split; [|easy]. eexists. now apply (demand_routed C R HR d).
  Qed.

  Lemma learn_true s t f e h : true_of C R s t f -> has C R s t e = h -> true_of C R s t (learn f e h).
  Proof.
    intros [? ? ? ? Learned Distinct Used] T. split; try assumption; cbn [learn learned used].
    - intros x b. rewrite get_set. destruct (same_spec e x); [congruence|auto].
    - destruct e as [a|], h; try easy. destruct (among_spec a (used f)); [easy|now constructor].
    - destruct e as [a|], h; try easy. destruct (among a _); [easy|]. apply incl_cons; [now apply among_iff|easy].
  Qed.

  Lemma lan_exit_used s t a : lan_exit C s t = [a] -> path R s t = [a].
  Proof.
    unfold lan_exit. destruct (_ && _) eqn:Lan; [|easy]. destruct (get _ _); [easy|]. intros Only.
    apply andb_true_iff in Lan as [Lan Differ%negb_true_iff%N.eqb_neq].
    assert (Exit : forall b, In b [a] <-> live C b /\ from C b = s /\ to C b = t).
    { intros b. rewrite <- Only, filter_In, (leaving_iff HC), N.eqb_eq. tauto. }
    destruct (proj1 (Exit a) (in_eq _ _)) as (L & From & To).
    assert (W : leads C s t [a]) by now apply walk_cons.
    destruct (leaves_directly _ _ _ s t (path R s t) (metric_admissible C R HR)) as (b & -> & B); auto.
    - now apply (path_shortest C R HR s t [a]).
    - apply (weight_range _ _ _ (metric_admissible C R HR)) in L. rewrite From, Lan in L.
      rewrite (path_cheapest C R HR _ _ _ W). sums. lia.
    - now apply Exit in B as [->|[]].
  Qed.

  Lemma agrees_empty : agrees C R Empty.
  Proof.
    intros s t. unfold view. change (get Empty (s, t)) with (@None facts). cbv iota.
    destruct (lan_exit C s t) as [|a [|]] eqn:E; try apply blank_true.
    apply learn_true, has_arc; [apply blank_true|]. rewrite (lan_exit_used _ _ _ E). now left.
  Qed.

  Lemma value_sound {s t f} : true_of C R s t f -> forall e b, value C f e = Some b -> has C R s t e = b.
  Proof.
    intros [First Last Demand Path Learned _ _] e b. unfold value, given.
    destruct (get (learned f) e) eqn:E; [intros [= <-]; auto|]. rewrite First, Last.
    assert (Barred : forall a,
      negb (is_live C a) || (to C a =? s)%N || (from C a =? t)%N ||
      (if demand_of f then capacity (remains C) a <=? 0 else false) = true -> has C R s t (Arc a) = false).
    { intros a B. apply not_true_iff_false. intros L%has_arc. rewrite !orb_true_iff, !N.eqb_eq in B.
      rewrite (proj2 (is_live_iff C HC a) (path_live HR _ _ _ L)) in B.
      destruct (path_entering HR _ _ _ L) as [? _], (path_leaving HR _ _ _ L) as [? _], B as [[[|]|]|B]; try easy.
      destruct (demand_of f) as [d|]; [|easy]. destruct (Demand d eq_refl) as (D & <- & <-).
      apply (demand_open d D), HC in L. apply Z.leb_le in B. lia. }
    destruct (has_path f) as [[]|].
    - destruct e as [a|v]; (destruct (_ || _) eqn:B; [intros [= <-]|easy]); [auto|].
      assert (Some : path R s t <> []) by now apply (Path true). apply has_node. split; [easy|].
      apply orb_true_iff in B as [->%N.eqb_eq | ->%N.eqb_eq]; [now left|].
      rewrite (visited_from _ _ _ _ _ (path_walk HR _ _ Some)). auto with datatypes.
    - intros [= <-]. specialize (Path _ eq_refl). unfold has.
      destruct (path R s t); [now destruct e|]. now discriminate (proj2 Path).
    - destruct e as [a|v]; destruct (_ || _) eqn:B; try easy. intros [= <-]. auto.
  Qed.

  Lemma surely_sound {s t f} : true_of C R s t f ->
    forall e b, surely b (value C f e) = true -> has C R s t e = b.
  Proof. intros F e b H%surely_iff. exact (value_sound F _ _ H). Qed.

  Lemma maybe_sound {s t f} : true_of C R s t f ->
    forall e b, has C R s t e = b -> maybe b (value C f e) = true.
  Proof.
    intros F e b H. apply negb_true_iff, not_true_iff_false. intros X%(surely_sound F).
    rewrite H in X. now destruct b.
  Qed.

  Lemma is_known_sound K l : agrees C R K -> is_known C K l = true -> truth C R l = true.
  Proof. destruct l as [h s t e]. intros A H%(surely_sound (A s t)). now apply eqb_true_iff. Qed.

  Lemma assume_sound K l : agrees C R K -> truth C R l = true ->
    exists K', assume C K l = Some K' /\ agrees C R K'.
  Proof.
    destruct l as [h s t e]. intros A T%eqb_prop. unfold assume.
    destruct (value C _ e) eqn:V; [apply (value_sound (A s t)) in V; subst; rewrite eqb_reflx; eauto|].
    eexists. split; [reflexivity|]. intros u v. unfold view at 1. rewrite get_set.
    destruct (same_spec (s, t) (u, v)) as [[= <- <-]|]; [|apply A].
    now apply learn_true.
  Qed.

  Lemma assume_all_sound ls : forall K, agrees C R K -> (forall l, In l ls -> truth C R l = true) ->
    exists K', assume_all C K ls = Some K' /\ agrees C R K'.
  Proof.
    induction ls as [|l ls IH]; intros K A T; cbn [assume_all]; [eauto|].
    destruct (assume_sound K l A) as (K' & -> & A'); auto with datatypes.
  Qed.
End Sound.
