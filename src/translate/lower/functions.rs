//! Lowers the source's own functions, each once.

use super::{Frame, FunctionState, LowerResult, Lowering, origin};
use crate::diagnostics::Diagnostic;
use crate::eval::Arity;
use crate::limits;
use crate::syntax::{NodeId, Routine, Tree, Type};
use crate::translate::ir::{Expr, Function, FunctionId, Op, Origin, Unsupported};
use std::sync::Arc;

impl Lowering {
    pub(super) fn call_function(
        &mut self,
        caller: &Tree,
        at: Origin,
        name: &str,
        arguments: &[NodeId],
    ) -> LowerResult {
        let key = self.key(name);
        let function = match self
            .functions
            .insert(key.clone(), FunctionState::InProgress)
        {
            Some(FunctionState::Declared(tree, routine)) => {
                limits::with_stack(|| self.function(&tree, routine))
            }
            Some(FunctionState::Done(function)) => function,
            Some(FunctionState::InProgress) | None => {
                return Err(at.refuse(Unsupported(format!(
                    "`{name}` calls itself, and recursion is not translated"
                ))));
            }
        };
        self.functions
            .insert(key, FunctionState::Done(function.clone()));
        let function = function?;
        let Function {
            parameters,
            body,
            globals,
            ..
        } = &self.module[function];
        self.frame.globals.extend(globals.iter().cloned());
        let body = *body;
        Arity::exactly(parameters.len())
            .check(name, arguments.len())
            .map_err(|error| at.fail(error))?;
        let operands = self.lower_all(caller, arguments)?;
        let expression = Expr {
            range: self.module[body].range,
            ..self.expression(Op::Call(function), operands, self.module[body].ty, at)
        };
        Ok(self.add(expression))
    }

    fn function(&mut self, tree: &Arc<Tree>, routine: Routine) -> Result<FunctionId, Diagnostic> {
        let (mut frame, mut parameters) = (Frame::default(), Vec::new());
        for &parameter in tree.list(routine.parameters) {
            let (name, temporary) = (tree.spelling(parameter), self.module.new_temporary());
            let value = self.expression(
                Op::Temporary(temporary),
                Vec::new(),
                Type::DOUBLE,
                origin(tree, parameter),
            );
            frame.locals.insert(self.key(name), self.add(value));
            parameters.push((name.to_owned(), temporary));
        }
        let (body, globals) = self.in_frame(frame, |lowering| {
            (
                lowering.lower(tree, routine.body),
                std::mem::take(&mut lowering.frame.globals),
            )
        });
        let name = routine
            .name
            .map_or("", |name| tree.spelling(name))
            .to_owned();
        Ok(self.module.add_function(Function {
            name,
            parameters,
            body: body?,
            globals,
        }))
    }
}
