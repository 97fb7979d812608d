(** The least cost of a pair's path, given what is known. [path]: the pair has no walk at all.

    The true path uses nothing that is known to be off it, keeps to the pair's bounds, takes each
    arc that is known to be used once, and passes each element that is known to be on it. *)

From Coq Require Import List ZArith Bool Lia.
From Uspr Require Import Spec Walks Counting Routing Syntax Paths Hints Labels Potentials Index Knowledge Cheapest.
Import ListNotations.
Open Scope Z_scope.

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

Definition cheapest (o : oracle) (C : index) (f : facts) (goal : option literal)
    (cost : arc -> Z) (to_come : node -> Z) (most : Z) : Z :=
  let q := walks C f (via C f goal) in
  let bounds := match demand_of f with Some d => demand_bounds C q d | None => [] end in
  if surely true (has_path f) then least_cost o q bounds cost to_come most else 0.

Definition path_test (o : oracle) (C : index) (s t : node) (K : knowledge) (goal : option literal) : bool :=
  0 <? cheapest o C (view C K s t) goal (fun _ => 0) (fun _ => 0) 0.

Section Sound.
  Context {C : index} {R : routing} (HC : describes C) (HR : routes C R).
  Context {s t : node} {f : facts} (F : true_of C R s t f).
  Let p := path R s t.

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
    intros Pos Under. unfold cheapest. destruct (surely true _) eqn:Path; [|now apply total_nonneg].
    apply surely_iff, (has_path_is _ _ _ _ _ F) in Path. pose proof (walks_searched goal (proj1 Path eq_refl)) as S.
    destruct F as [_ Last Demand _ _ Distinct Used]. rewrite <- Last in Under.
    apply (least_cost_sound S Distinct Used); try easy. destruct (demand_of f) as [d|]; [|easy].
    destruct (Demand d eq_refl) as (D & Source & Target), (demand_routed C R HR d D) as (_ & Delay & Hops & _).
    pose proof (demand_open HC HR d D) as Open. rewrite Source, Target in *.
    now apply (demand_bounds_sound S Distinct Used HC).
  Qed.
End Sound.

Theorem path_sound {C R} (HC : describes C) (HR : routes C R) o s t K goal :
  agrees C R K -> path_test o C s t K goal = true -> False.
Proof.
  intros A Test%Z.ltb_lt%Z.lt_nge. apply Test. rewrite (cheapest_sound HC HR (A s t)); try easy.
  - now rewrite total_zero.
  - intros v l _ _. now apply total_nonneg.
Qed.
