//! What the dot and square brackets reach: fields of objects, functions, thunks and errors, and
//! elements of arrays and lists.

use super::SEMANTICS;
use crate::diagnostics::Code;
use crate::eval::{Access, Assignment, Fault, Interrupt, Machine, Scalar, Selector, Thunk, Value};

pub const ACCESS: Access = Access { assignment: Assignment::Shares, read, write };

/// The symbol that `catch` shows as an error's type.
pub fn error_kind(fault: &Fault) -> &str {
    fault.tag().map(|tag| &**tag).unwrap_or_else(|| match fault.code() {
        Code::DivisionByZero | Code::NoRealResult => "mathError",
        Code::UnknownName | Code::UnknownFunction => "undefinedVariable",
        Code::NotAssignable => "assignError",
        Code::ArgumentCount => "argumentCountError",
        _ => "evaluationError",
    })
}

fn no_field(whole: &Value, name: &str) -> Fault {
    Fault::new(
        Code::UnknownName,
        format!("a value of type {} has no field `{name}`", SEMANTICS.type_of(whole)),
    )
}

fn field(machine: &mut Machine, whole: &Value, name: &str) -> Result<Value, Fault> {
    Ok(match (whole, name) {
        (Value::Object(scope), _) => {
            let symbol = machine.variable_symbol(name);
            match machine.read(scope, symbol) {
                Ok(value) => value,
                Err(Interrupt::Fault(fault)) => return Err(fault),
                Err(_) => return Err(no_field(whole, name)),
            }
        }
        (Value::Function(function), "name") => Value::text(function.name()),
        (Value::Builtin(builtin), "name") => Value::text(builtin.name),
        (Value::Function(function), "parameters") => {
            Value::list(function.parameters().map(Value::symbol).collect(), Value::Null)?
        }
        (Value::Function(function), "code") => Value::Code(Thunk::new(&function.env, function.routine.body)),
        (Value::Function(function), "context") => Value::Object(function.env.scope.clone()),
        (Value::Function(function), "prior") => function.prior.borrow().clone().unwrap_or(Value::Null),
        (Value::Function(_), "filter") => Value::Null,
        (Value::Thunk(thunk), "code") => Value::Code(thunk.clone()),
        (Value::Thunk(thunk), "context") => Value::Object(thunk.current_env().scope),
        (Value::Fault(fault), "type") => Value::symbol(error_kind(fault)),
        (Value::Fault(fault), "value") if fault.code() == Code::RaisedError => Value::text(fault.message()),
        (Value::Fault(fault), "value") => {
            Value::text(fault.message().replace('`', "").replace("is not defined", "is undefined"))
        }
        _ => return Err(no_field(whole, name)),
    })
}

/// The array or list whose first element is the one that `selector` names, or an array and a place in it.
fn locate(whole: &Value, selector: &Selector) -> Result<(Value, usize), Fault> {
    let index = match selector {
        Selector::Subscripts(subscripts) => subscripts.first().and_then(|subscript| subscript.value.as_ref()),
        _ => None,
    };
    let Some(Value::Scalar(Scalar::Int(index, _))) = index else {
        return Err(Fault::subscript("an index must be an INTEGER"));
    };
    let out_of_range = || Fault::subscript(format!("index {index} is out of range"));
    let (mut rest, mut remaining) = (whole.clone(), usize::try_from(*index).map_err(|_| out_of_range())?);
    loop {
        match &rest {
            Value::Sequence(sequence) if remaining < sequence.count() => return Ok((rest, remaining)),
            Value::Scalar(Scalar::Text(text)) if remaining < text.chars().count() => {
                return Ok((rest, remaining));
            }
            Value::Pair(_) if remaining == 0 => return Ok((rest, 0)),
            Value::Pair(pair) => {
                let tail = pair.tail.borrow().clone();
                (rest, remaining) = (tail, remaining - 1);
            }
            Value::Sequence(_) | Value::Null | Value::Scalar(Scalar::Text(_)) => return Err(out_of_range()),
            other => return Err(SEMANTICS.no_parts(other)),
        }
    }
}

fn read(machine: &mut Machine, whole: &Value, selector: &Selector) -> Result<Value, Fault> {
    if let Selector::Member(name) = selector {
        return field(machine, whole, name);
    }
    Ok(match locate(whole, selector)? {
        (Value::Sequence(sequence), index) => sequence.get(index).unwrap_or(Value::Null),
        (Value::Scalar(Scalar::Text(text)), index) => {
            Value::text(text.chars().skip(index).take(1).collect::<String>())
        }
        (list, _) => list.split_first().map_or(Value::Null, |(head, _)| head),
    })
}

fn write(
    machine: &mut Machine,
    whole: &mut Value,
    selector: &Selector,
    value: Value,
) -> Result<Value, Fault> {
    match (&*whole, selector, &value) {
        (Value::Object(scope), Selector::Member(name), _) => {
            let symbol = machine.variable_symbol(name);
            machine.writable_slot(scope, symbol)?.replace(value.clone());
        }
        (Value::Thunk(thunk), Selector::Member(name), Value::Object(scope)) if &**name == "context" => {
            thunk.moved_to.replace(Some(scope.clone()));
        }
        (Value::Function(function), Selector::Member(name), _) if &**name == "prior" => {
            function.prior.replace(Some(value.clone()));
        }
        (_, Selector::Member(name), _) => {
            let message =
                format!("changing the field `{name}` of a {} is not implemented", SEMANTICS.type_of(whole));
            return Err(Fault::new(Code::NotImplemented, message));
        }
        _ => match locate(whole, selector)? {
            (Value::Sequence(sequence), index) => drop(sequence.replace(index, value.clone())),
            (Value::Pair(pair), _) => drop(pair.head.replace(value.clone())),
            _ => return Err(Fault::new(Code::NotAssignable, "a string cannot be changed")),
        },
    }
    Ok(value)
}
