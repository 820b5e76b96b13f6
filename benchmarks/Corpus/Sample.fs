/// Work for the F# compiler: inference, patterns, inlining, tail calls, units, quotations and state machines.
module Sample

open System
open System.Collections.Generic

type Expression =
    | Number of int64
    | Variable of string
    | Binary of operator: char * Expression * Expression
    | Let of string * Expression * Expression

[<Struct>]
type Interval = { Low: int64; High: int64 }

[<Measure>]
type second

exception Unbound of string

let (|Zero|One|Other|) = function
    | Number 0L -> Zero
    | Number 1L -> One
    | _ -> Other

let rec simplify expression =
    match expression with
    | Binary(operator, left, right) ->
        match operator, simplify left, simplify right with
        | '+', Zero, e | '+', e, Zero | '*', One, e | '*', e, One -> e
        | '+', Number a, Number b -> Number(a + b)
        | _, a, b -> Binary(operator, a, b)
    | Let(name, value, body) -> Let(name, simplify value, simplify body)
    | leaf -> leaf

let rec bound (scope: Map<string, Interval>) expression (next: Interval -> 'Result) =
    match expression with
    | Number n -> next { Low = n; High = n }
    | Variable name -> scope.TryFind name |> Option.defaultWith (fun () -> raise (Unbound name)) |> next
    | Let(name, value, body) -> bound scope value (fun v -> bound (scope.Add(name, v)) body next)
    | Binary(operator, left, right) ->
        bound scope left (fun a ->
            bound scope right (fun b ->
                let apply = if operator = '+' then Checked.(+) else Checked.(*)
                let corners = [ for x in [ a.Low; a.High ] do for y in [ b.Low; b.High ] -> apply x y ]
                next { Low = List.min corners; High = List.max corners }))

let rec variables expression = seq {
    match expression with
    | Variable name -> yield name
    | Binary(_, left, right) -> yield! variables left; yield! variables right
    | Let(name, value, body) -> yield! variables value; yield! variables body |> Seq.filter ((<>) name)
    | Number _ -> ()
}

let inline mean (items: ^T[]) = LanguagePrimitives.DivideByInt (Array.sum items) items.Length

type Maybe() =
    member _.Bind(value, rest) = Option.bind rest value
    member _.Return value = Some value

type Cache<'Key, 'Value when 'Key: equality>(compute: 'Key -> 'Value) =
    let known = Dictionary<'Key, 'Value>(HashIdentity.Structural)

    member _.Item
        with get key =
            match known.TryGetValue key with
            | true, value -> value
            | _ -> let value = compute key in known[key] <- value; value

    interface IDisposable with
        member _.Dispose() = known.Clear()

let both scope = Maybe() {
    let! x = Map.tryFind "x" scope
    let! y = Map.tryFind "y" scope
    return {| Width = x.High - x.Low; Rest = y |}
}

let quoted = <@ fun x -> mean [| x; 2.0<second> |] @>

let report expressions = task {
    use cache = new Cache<_, _>(simplify)
    for expression in expressions do
        let! names = async { return variables cache[expression] |> Set.ofSeq }
        try
            printfn "%A %d" (bound Map.empty expression id) names.Count
        with Unbound name when name <> "" ->
            eprintfn $"{name} is unbound"
}
