//! Turns a tree into steps on registers, with the types that the scalar evaluator would find.

use super::{Operand, Operation, Place, Plan, Step, has_lanes};
use crate::eval::{
    Action, Method, Namespace, Semantics, Sense, binary_signature, math_result_type, unary_type,
};
use crate::syntax::{BinaryOp, Kind, NodeId, Tree, Type, UnaryOp, Width};

/// A larger formula would need megabytes of registers.
const MOST_NODES: usize = 2000;

/// The number and the type of the column that a name stands for, if it is one.
type Columns<'c> = &'c dyn Fn(&str) -> Option<(usize, Option<Type>)>;

struct Compiler<'c> {
    rules: &'static Semantics,
    tree: &'c Tree,
    columns: Columns<'c>,
    steps: Vec<Step>,
    registers: Vec<f64>,
    /// Registers whose value has been used.
    spare: Vec<usize>,
}

impl Plan {
    /// Gives nothing if some part of the formula has no form for columns.
    pub fn compile(rules: &'static Semantics, tree: &Tree, columns: Columns<'_>) -> Option<Self> {
        if tree.node_count() > MOST_NODES {
            return None;
        }
        let mut compiler =
            Compiler { rules, tree, columns, steps: Vec::new(), registers: Vec::new(), spare: Vec::new() };
        let result = compiler.node(tree.root())?;
        Some(Self { rules, steps: compiler.steps, registers: compiler.registers, result })
    }
}

impl Compiler<'_> {
    fn node(&mut self, node: NodeId) -> Option<Operand> {
        crate::limits::with_stack(|| self.operand(node)).filter(|operand| has_lanes(operand.kind))
    }

    fn operand(&mut self, node: NodeId) -> Option<Operand> {
        match self.tree.kind(node) {
            Kind::Literal(literal) => {
                let value = literal.value(self.tree);
                let scalar = value.single()?;
                let lane = Some(scalar.to_lane(scalar.kind())).filter(|lane| lane.is_finite())?;
                self.registers.push(lane);
                Some(Operand { place: Place::Register(self.registers.len() - 1), kind: scalar.kind() })
            }
            Kind::Name(name) => {
                let (index, kind) = (self.columns)(self.tree.text(name))?;
                Some(Operand { place: Place::Column(index), kind: kind? })
            }
            Kind::Paren(inner) => self.node(inner),
            Kind::Unary { op, operand, .. } => self.unary(op, operand),
            Kind::Binary { op, left, right, .. } => self.binary(op, left, right),
            Kind::Conditional { test, then, otherwise, .. } => self.choice(test, then, otherwise),
            Kind::Call { callee, arguments } => self.call(self.tree.name(callee)?, self.tree.list(arguments)),
            _ => None,
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: NodeId) -> Option<Operand> {
        let operand = self.node(operand)?;
        let kind = unary_type(self.rules, op, operand.kind)?;
        match op {
            UnaryOp::Plus => Some(Operand { kind, ..operand }),
            UnaryOp::Negate if kind != Type::Int(Width::U8) => {
                Some(self.emit(Operation::Negate, &[operand], kind))
            }
            UnaryOp::Not => Some(self.emit(Operation::Not, &[operand], kind)),
            _ => None,
        }
    }

    fn binary(&mut self, op: BinaryOp, left: NodeId, right: NodeId) -> Option<Operand> {
        let (left, right) = (self.node(left)?, self.node(right)?);
        let signature = binary_signature(self.rules, op, left.kind, right.kind)?;
        let operation = match signature.method {
            Method::Numeric(common) => Operation::Numeric(op, common),
            Method::Logic => Operation::Logic(op),
            Method::Bits32 => Operation::Bits32(op),
            _ => return None,
        };
        Some(self.emit(operation, &[left, right], signature.result))
    }

    fn choice(&mut self, test: NodeId, then: NodeId, otherwise: NodeId) -> Option<Operand> {
        let operands @ [test, then, otherwise] = [self.node(test)?, self.node(then)?, self.node(otherwise)?];
        (self.rules.is_test(test.kind) && then.kind == otherwise.kind)
            .then(|| self.emit(Operation::Choose, &operands, then.kind))
    }

    fn call(&mut self, name: &str, arguments: &[NodeId]) -> Option<Operand> {
        // In some languages a variable hides a function.
        let builtin =
            self.rules.library.find(Namespace::Function, name).filter(|_| (self.columns)(name).is_none())?;
        match (builtin.action, builtin.sense, arguments) {
            (Action::Math(function), ..) if arguments.len() == function.arity() => {
                let operands: Vec<_> =
                    arguments.iter().map(|&argument| self.node(argument)).collect::<Option<_>>()?;
                let kinds: Vec<_> = operands.iter().map(|operand| operand.kind).collect();
                Some(self.emit(Operation::Math(function), &operands, math_result_type(self.rules, &kinds)?))
            }
            (_, Some(Sense::If), &[test, then, otherwise]) => self.choice(test, then, otherwise),
            _ => None,
        }
    }

    fn emit(&mut self, operation: Operation, operands: &[Operand], kind: Type) -> Operand {
        let target = self.spare.pop().unwrap_or_else(|| {
            self.registers.push(super::UNDECIDED);
            self.registers.len() - 1
        });
        for operand in operands {
            if let Place::Register(index) = operand.place
                && !self.registers[index].is_finite()
            {
                self.spare.push(index);
            }
        }
        let operands = std::array::from_fn(|index| operands.get(index).unwrap_or(&operands[0]).place);
        self.steps.push(Step { operation, operands, kind, target });
        Operand { place: Place::Register(target), kind }
    }
}
