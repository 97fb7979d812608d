(** [lp]: a sum of rows that the true paths satisfy fails at every point that fits what is known.

    The variables are "this pair uses this arc". The least value of the sum takes each open
    variable at its cheaper value. A literal that is assumed false may force the other. *)

From Coq Require Import List ZArith QArith Bool Lia.
From Uspr Require Import Spec Walks Counting Table Routing Syntax Paths Index Knowledge Cutoff Deduce.
Import ListNotations.
Open Scope Z_scope.

Notation variable := (node * node * arc)%type.

(** Coefficients, and a constant. A row says that its form is at most 0. *)
Record form := { terms : list (variable * Z); constant : Z }.

Definition over (s t : node) (f : arc -> Z) (arcs : list arc) (c : Z) : form :=
  {| terms := map (fun a => (s, t, a, f a)) arcs; constant := c |}.

Definition plus (f g : form) : form := {| terms := terms f ++ terms g; constant := constant f + constant g |}.

Definition times (y : Z) (f : form) : form :=
  {| terms := map (fun e => (fst e, y * snd e)) (terms f); constant := y * constant f |}.

Definition number (c : Z) : form := {| terms := []; constant := c |}.

Fixpoint sum_forms {A} (form_of : A -> option form) (l : list A) : option form :=
  match l with
  | [] => Some (number 0)
  | x :: rest => match form_of x, sum_forms form_of rest with Some f, Some g => Some (plus f g) | _, _ => None end
  end.

Section Test.
  Variables (C : index) (cutoff : option Q) (D : clauses) (K : knowledge).

  Definition element_form (s t : node) (e : element) : option form :=
    match e with
    | Arc a => Some (over s t (fun _ => 1) [a] 0)
    | Node v => if (v =? s)%N then option_map (fun b => number (bit b)) (value C (view C K s t) e)
                else Some (over s t (fun _ => 1) (entering C v) 0)
    end.

  Definition literal_form (l : literal) : option form :=
    let 'Literal holds s t e := l in
    option_map (fun f => if holds then f else plus (number 1) (times (-1) f)) (element_form s t e).

  Definition bound_form (s t : node) (f : arc -> Z) (bound : demand -> option Z) : option form :=
    match get (demand_at C) (s, t) with
    | Some d => option_map (fun most => over s t f (live_arcs C) (- most)) (bound d)
    | None => None
    end.

  Definition row_form (r : row) : option form :=
    match r with
    | LoadRow m a =>
      if is_row C m a
      then Some {| terms := map (fun d => (ends_of d, a, volume d m)) (demands C);
        constant := - allowed C cutoff m a |}
      else None
    | FlowRow s t v =>
      if is_node C v then option_map (fun _ =>
        plus (over s t (fun _ => 1) (leaving C v) (- bit (s =? v)%N))
             (over s t (fun _ => -1) (entering C v) (bit (t =? v)%N))) (get (demand_at C) (s, t))
      else None
    | DelayRow s t => bound_form s t (delay C) max_delay
    | HopRow s t => bound_form s t (hops C) max_hops
    | ClauseRow id =>
      match stored D id with
      | Some clause => option_map (fun f => plus (number 1) (times (-1) f)) (sum_forms literal_form clause)
      | None => None
      end
    end.

  Definition is_equation (r : row) : bool := match r with FlowRow _ _ _ => true | _ => false end.

  Definition combination : list (row * Z) -> option form :=
    sum_forms (fun '(r, y) => if is_equation r || (0 <=? y) then option_map (times y) (row_form r) else None).

  Definition least_term (e : variable * Z) : Z :=
    let '(s, t, a, c) := e in
    match value C (view C K s t) (Arc a) with Some b => c * bit b | None => Z.min 0 c end.

  Definition least_value (coefficients : table variable Z) (c : Z) : Z := total least_term (entries coefficients) + c.

  (** How far the goal, once it is false, lifts its term above the least. *)
  Definition lift (coefficients : table variable Z) (goal : option literal) : Z :=
    match goal with
    | Some (Literal holds s t (Arc a)) =>
      match get coefficients (s, t, a) with
      | Some c => c * bit (negb holds) - least_term (s, t, a, c)
      | None => 0
      end
    | _ => 0
    end.

  Definition lp_step (rows : list (row * Z)) (ls : list literal) : checked (option knowledge) :=
    match combination rows with
    | Some f =>
      let coefficients := collect (terms f) in
      let least := least_value coefficients (constant f) in
      conclude C (plain (fun _ goal => 0 <? least + lift coefficients goal)) tt K ls
    | None => Refuse BadArgument
    end.
End Test.

Section Sound.
  Context {C : index} {R : routing} {cutoff : option Q} {D : clauses} {K : knowledge}.
  Context (HC : describes C) (HR : routes C R) (HB : below C R cutoff).
  Context (HD : satisfies C R D) (A : agrees C R K).

  Let x (k : variable) : Z := bit (among (snd k) (path R (fst (fst k)) (snd (fst k)))).
  Let eval (f : form) : Z := total (fun e => snd e * x (fst e)) (terms f) + constant f.

  Lemma eval_plus f g : eval (plus f g) = eval f + eval g.
  Proof. unfold eval. cbn [plus terms constant]. sums. lia. Qed.

  Lemma eval_times y f : eval (times y f) = y * eval f.
  Proof.
    unfold eval. cbn [times terms constant]. rewrite total_map, Z.mul_add_distr_l, <- total_scale.
    f_equal. apply total_ext. cbn [fst snd]. lia.
  Qed.

  Lemma eval_number c : eval (number c) = c.
  Proof. reflexivity. Qed.

  Lemma eval_over s t f arcs c :
    eval (over s t f arcs c) = total (fun a => f a * bit (among a (path R s t))) arcs + c.
  Proof. unfold eval. cbn [over terms constant]. now rewrite total_map. Qed.

  Lemma eval_side s t y side c : eval (over s t (fun _ => y) (filter side (live_arcs C)) c) =
    y * total (fun a => bit (side a)) (path R s t) + c.
  Proof.
    rewrite eval_over, total_selected, <- (total_path HC HR), <- total_scale. f_equal. apply total_ext. lia.
  Qed.

  Lemma eval_sum {X} form_of (l : list X) : forall f, sum_forms form_of l = Some f ->
    (forall k, In k l -> form_of k <> None) /\
    eval f = total (fun k => match form_of k with Some g => eval g | None => 0 end) l.
  Proof.
    induction l as [|k l IH]; cbn [sum_forms]; intros f; [now intros [= <-]|]. rewrite total_cons.
    destruct (form_of k) eqn:E; [|easy]. destruct (sum_forms form_of l); [|easy]. intros [= <-].
    destruct (IH _ eq_refl) as [All <-]. split; [|apply eval_plus]. intros j [<-|L]; [congruence|auto].
  Qed.

  Lemma literal_form_sound l f : literal_form C K l = Some f -> eval f = bit (truth C R l).
  Proof.
    destruct l as [h s t e]. cbn [literal_form truth]. destruct (element_form C K s t e) as [g|] eqn:E; [|easy].
    intros [= <-]. enough (G : eval g = bit (has C R s t e)).
    { destruct h; rewrite ?eval_plus, ?eval_times, G; now destruct has. }
    destruct e as [a|v]; cbn [element_form] in E.
    - injection E as <-. rewrite eval_over. sums. cbn [has]. lia.
    - destruct (N.eqb_spec v s) as [|Other].
      + destruct (value C _ _) eqn:V; [|easy]. injection E as <-. now rewrite (value_sound HC HR (A s t) _ _ V).
      + injection E as <-. rewrite (entering_is C HC), eval_side. pose proof (path_simple HR s t) as Simple.
        unfold has. destruct (path R s t) as [|b p] eqn:P; [easy|]. rewrite among_count by easy.
        unfold visited. rewrite (total_cons _ s), total_map, (proj2 (N.eqb_neq v s) Other).
        erewrite total_ext by (intros; now rewrite N.eqb_sym). cbn [bit]. lia.
  Qed.

  Lemma row_form_sound r f : row_form C cutoff D K r = Some f -> if is_equation r then eval f = 0 else eval f <= 0.
  Proof.
    destruct r as [m a|s t v|s t|s t|id]; cbn [row_form is_equation]; unfold bound_form;
      try (destruct (get (demand_at C) (s, t)) as [d|] eqn:E; [|now destruct (is_node C v) || easy];
           apply HC in E as (Demand & <- & <-);
             destruct (demand_routed C R HR d Demand) as ([W _] & Delay & Hops & _)).
    - destruct (is_row C m a) eqn:Row; [|easy]. apply andb_true_iff in Row as [M%N.ltb_lt L%HC]. intros [= <-].
      unfold eval. cbn [terms constant]. rewrite total_map. apply Z.le_sub_0, (load_allowed HR HB m a M L).
    - destruct (is_node C v); [|easy]. intros [= <-]. apply (flow_balance _ _ v) in W.
      rewrite eval_plus, (leaving_is C HC), (entering_is C HC), !eval_side. lia.
    - destruct (max_delay d) as [most|]; [|easy]. intros [= <-].
      rewrite eval_over, (total_path HC HR). now apply Z.le_sub_0, Delay.
    - destruct (max_hops d) as [most|]; [|easy]. intros [= <-].
      rewrite eval_over, (total_path HC HR). now apply Z.le_sub_0, Hops.
    - destruct (stored D id) as [clause|] eqn:E; [|easy]. apply HD, existsb_exists in E as (l & L & True).
      destruct (sum_forms _ clause) as [g|] eqn:G; [|easy]. intros [= <-]. apply eval_sum in G as [All G].
      rewrite (total_ext _ (fun l => bit (truth C R l))) in G.
      + enough (bit (truth C R l) <= eval g)
          by (rewrite True, eval_plus, eval_times, eval_number in *; cbn [bit] in *; lia).
        rewrite G. apply (total_member (fun l => bit (truth C R l))); [easy|]. intros k _. now destruct (truth C R k).
      + intros k Some%All. destruct (literal_form C K k) eqn:F; [now apply literal_form_sound|easy].
  Qed.

  Lemma combination_sound rows f : combination C cutoff D K rows = Some f -> eval f <= 0.
  Proof.
    intros [_ ->]%eval_sum. transitivity (total (fun _ => 0) rows); [|now rewrite total_zero].
    apply total_le. intros [r y] _. destruct (_ || _) eqn:Sign; [|easy].
    destruct (row_form C cutoff D K r) as [g|] eqn:G; [|easy]. apply row_form_sound in G.
    cbn [option_map]. rewrite eval_times. destruct (is_equation r); [lia|]. apply Z.leb_le in Sign. nia.
  Qed.

  Theorem lp_sound rows ls : survives (C := C) (R := R) (lp_step C cutoff D K rows ls).
  Proof.
    unfold lp_step. destruct (combination C cutoff D K rows) as [f|] eqn:E; [|easy].
    apply combination_sound in E. unfold eval in E. rewrite <- total_collect in E. set (cs := collect _) in *.
    apply (plain_sound HC HR); [|easy]. intros _ goal _ Denied Test%Z.ltb_lt. unfold least_value in Test.
    set (above e := snd e * x (fst e) - least_term C K e).
    assert (Above : forall e, In e (entries cs) -> 0 <= above e).
    { intros [[[s t] a] c] _. unfold above, x. cbn [fst snd least_term]. destruct (value C _ _) eqn:V.
      - apply (value_sound HC HR (A s t)) in V. cbn [has] in V. rewrite V. lia.
      - destruct (among a _); cbn [bit]; lia. }
    assert (Sum : total above (entries cs) + total (least_term C K) (entries cs) =
                  total (fun e => snd e * x (fst e)) (entries cs)).
    { rewrite <- total_add. apply total_ext. unfold above. lia. }
    enough (lift C K cs goal <= total above (entries cs)) by lia.
    pose proof (total_nonneg _ _ Above). destruct goal as [[h s t [a|]]|]; try easy. cbn [lift].
    destruct (get cs (s, t, a)) eqn:G; [|easy]. rewrite <- (total_member _ _ _ (get_entries _ _ _ G) Above).
    specialize (Denied _ eq_refl). unfold above, x. cbn [truth has fst snd] in *. now destruct (among a _), h.
  Qed.
End Sound.
