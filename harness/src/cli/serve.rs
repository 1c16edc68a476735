//! `rederive serve`: a built-in engine as a runner. `isolated:ENGINE` starts it.

use std::io;

use super::status::{Outcome, Status};
use crate::engine::isolation;

#[derive(clap::Args)]
pub(super) struct Args {
    engine: String,
}

pub(super) fn run(args: Args) -> Outcome {
    let engines = isolation::in_process(&args.engine)
        .filter(|_| !crate::engine::builtin::is_oracle(&args.engine));
    let Some([engine]) = &mut engines.and_then(|all| <[_; 1]>::try_from(all).ok()) else {
        return Err(format!("`{}` is not one built-in engine", args.engine).into());
    };
    isolation::serve(&mut **engine, io::stdin().lock(), io::stdout().lock())?;
    Ok(Status::Holds)
}
