//! The one dispatch on node kinds.

use super::{Env, Interpreter};
use crate::eval::{EvalResult, RuntimeError, Unavailable};
use crate::syntax::{NodeId, NodeKind, RoutineKind};

impl Interpreter {
    /// Every level of a recursion has this frame on the stack. To keep it small, each arm is one
    /// call, and the methods for the rarer kinds are `#[inline(never)]`.
    pub(super) fn evaluate_kind(&mut self, env: &Env, node: NodeId) -> EvalResult {
        let tree = env.tree();
        match tree.kind(node) {
            NodeKind::Literal(literal) => Ok(literal.scaled(self.unit_is_atto).value(tree)),
            NodeKind::Name(_) => {
                let symbol = self.symbol(env, node);
                self.read(&env.scope, symbol)
            }
            NodeKind::Paren(inner)
            | NodeKind::Reference(inner)
            | NodeKind::Verbatim {
                parsed: Some(inner),
            } => self.evaluate(env, inner),
            NodeKind::Unary {
                op,
                op_span,
                operand,
            } => self.unary(env, op, op_span, operand),
            NodeKind::Binary { .. } => self.chain(env, node),
            NodeKind::Assign {
                op,
                op_span,
                target,
                value,
            } => self.assignment(env, node, op, op_span, target, value),
            NodeKind::Call { callee, arguments } => {
                self.call(env, node, callee, tree.list(arguments))
            }
            NodeKind::Conditional {
                test,
                then,
                otherwise,
                ..
            } => self.conditional(env, test, then, otherwise),
            NodeKind::Index { base, .. }
            | NodeKind::Component { base, .. }
            | NodeKind::Member { base, .. } => self.selection(env, node, base),
            NodeKind::Indirect(text) => self.indirect(env, node, text),
            NodeKind::Concatenation(items) => self.concatenation(env, node, tree.list(items)),
            NodeKind::Record(members) => self.record_literal(env, tree.list(members)),
            NodeKind::Range { low, high } => self.range(env, low, high),
            NodeKind::FromEnd(None) => self.whole_axis(env, node),
            NodeKind::FromEnd(Some(_)) => self.position_from_end(env, node),

            NodeKind::Block(statements) => self.block(env, tree.list(statements)),
            NodeKind::Line(statements) | NodeKind::Definitions(statements) => {
                self.sequence(env, tree.list(statements))
            }
            NodeKind::If { arms, otherwise } => {
                self.run_first_true_arm(env, tree.list(arms), otherwise, Self::test)
            }
            NodeKind::Case { arms, otherwise } => {
                self.run_first_true_arm(env, tree.list(arms), otherwise, Self::loop_test)
            }
            NodeKind::Switch {
                selector,
                arms,
                otherwise,
            } => self.switch(env, selector, tree.list(arms), otherwise),
            NodeKind::Loop { when, test, body } => self.run_loop(env, node, |this| {
                this.conditional_loop(env, when, test, body, &mut |_, _| Ok(()))
            }),
            NodeKind::ForRange {
                variable,
                bounds,
                body,
            } => self.run_loop(env, node, |this| {
                this.counted_loop(env, variable, tree.list(bounds), body)
            }),
            NodeKind::ForEach {
                variable,
                over,
                body,
            } => self.run_loop(env, node, |this| {
                this.vector_loop(env, variable, tree.list(over), body, &mut |_, _| Ok(()))
            }),
            NodeKind::Jump(jump) => Err(self.jump(jump)),
            NodeKind::Return(value) => self.evaluate_return(env, value),
            NodeKind::Invoke {
                kind: RoutineKind::Block,
                name,
                ..
            } => self.run_block_routine(env, name),
            NodeKind::Invoke {
                kind: RoutineKind::Function | RoutineKind::Subroutine,
                name,
                arguments,
            } => self.invoke(env, node, name, tree.list(arguments)),

            NodeKind::Define { name, value } => self.define_variable(env, node, name, value),
            NodeKind::Routine(routine) => self.define_routine(env, node, routine),
            NodeKind::Macro {
                name,
                text,
                private_temporaries,
                ..
            } => self.define_macro(env, name, tree.text(text), private_temporaries),
            NodeKind::Include { what, path, .. } => self.include_statement(env, path, what),

            NodeKind::Omitted => omitted(),
            NodeKind::Simulated => unavailable(env, node, Unavailable::Simulation),
            NodeKind::Shell => unavailable(env, node, Unavailable::Outside),
            // Text that was not parsed, and parts that only their parent node can interpret.
            NodeKind::Error
            | NodeKind::Placeholder
            | NodeKind::Verbatim { parsed: None }
            | NodeKind::Ident(_)
            | NodeKind::Keyword { .. }
            | NodeKind::SumOver(_)
            | NodeKind::MoveAxis { .. } => no_value(env, node),
            // The structure of a netlist, which `Flow::program` elaborates.
            NodeKind::Section { .. }
            | NodeKind::Subcircuit { .. }
            | NodeKind::Instance { .. }
            | NodeKind::Card { .. }
            | NodeKind::Options(_)
            | NodeKind::Alternative(_) => no_value(env, node),
        }
    }
}

#[cold]
fn omitted() -> EvalResult {
    Err(RuntimeError::argument("an argument is left empty").into())
}

#[cold]
fn unavailable(env: &Env, node: NodeId, reason: Unavailable) -> EvalResult {
    Err(reason.error(&env.tree().excerpt(node)).into())
}

#[cold]
fn no_value(env: &Env, node: NodeId) -> EvalResult {
    let message = format!("`{}` has no value", env.tree().excerpt(node));
    Err(RuntimeError::argument(message).into())
}
