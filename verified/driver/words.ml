(* Lines and words, read one line at a time. *)

exception Unexpected of string

let fail format = Printf.ksprintf (fun message -> raise (Unexpected message)) format

(* Text that is safe to show on a terminal. *)
let shown text = String.escaped (if String.length text > 40 then String.sub text 0 40 else text)

let expected what = function
  | [] -> fail "expected %s, found the end of the line" what
  | word :: _ -> fail "expected %s, found `%s`" what (shown word)

let split text =
  let is_space i = match text.[i] with ' ' | '\t' | '\n' | '\012' | '\r' -> true | _ -> false in
  let rec before stop i words =
    if i >= 0 && not (is_space i) then before stop (i - 1) words
    else
      let words = if i + 1 < stop then String.sub text (i + 1) (stop - i - 1) :: words else words in
      if i < 0 then words else before i (i - 1) words
  in
  before (String.length text) (String.length text - 1) []

let after i text = String.sub text (i + 1) (String.length text - i - 1)

(* [List.map], in order and in constant stack. *)
let map f list = List.rev (List.rev_map f list)

let digits word = word <> "" && String.for_all (fun c -> '0' <= c && c <= '9') word

let integer word =
  let signed = word <> "" && (word.[0] = '+' || word.[0] = '-') in
  let body = if signed then after 0 word else word in
  if not (digits body) then expected "a whole number" [ word ];
  let size = if String.length body < 18 then Z.of_int (int_of_string body) else Z.of_string_base 10 body in
  if word.[0] = '-' then Z.neg size else size

let natural word =
  let number = integer word in
  if word.[0] = '-' || Z.numbits number > 64 then expected "a whole number in range" [ word ];
  number

let fraction above below = { QArith_base.coq_Qnum = above; coq_Qden = below }

let ratio word =
  match List.map natural (String.split_on_char '/' word) with
  | [ whole ] -> fraction whole Z.one
  | [ above; below ] when Z.sign below > 0 -> fraction above below
  | _ -> expected "a fraction" [ word ]

let ratio_text { QArith_base.coq_Qnum; coq_Qden } = Q.to_string (Q.make coq_Qnum coq_Qden)

type lines = { input : in_channel; mutable number : int; mutable text : string; mutable words : string list }

let lines input = { input; number = 0; text = ""; words = [] }

(* Moves to the next line that is neither blank nor a comment. False at the end of the file. *)
let rec more lines =
  let start = pos_in lines.input in
  lines.number <- lines.number + 1;
  match input_line lines.input with
  | exception End_of_file -> false
  | text -> (
      lines.text <- text;
      lines.words <- split text;
      let whole = pos_in lines.input - start > String.length text in
      match lines.words with
      | [] -> whole && more lines
      | words when (not whole) && words <> [ "end" ] && lines.number > 1 -> fail "it is truncated: it stops within a line"
      | word :: _ -> word.[0] <> '#' || more lines)

let advance lines = if more lines then lines.words else fail "it is truncated: it stops before `end`"
let finish lines = if more lines then expected "the end of the file" lines.words
