//! Spreads probes over the ranks of an MPI job. Rank 0 interpolates, and the others evaluate.

mod coordinator;
mod message;
mod server;
mod transport;

use mpi::Threading;
use mpi::environment::Universe;
use mpi::traits::Communicator;
use rks_job::{ModularBox, Source};

use crate::failure::Failure;
use crate::launcher;
use crate::problem::Problem;
use coordinator::Cluster;
use message::Request;
use transport::send;

pub struct World(Universe);

impl World {
    /// `None` unless this process is one of several ranks, and may join them.
    pub fn join(is_alone: bool) -> Result<Option<Self>, Failure> {
        if is_alone || !launcher::offers_mpi() {
            return Ok(None);
        }
        match mpi::initialize_with_threading(Threading::Serialized) {
            Some((universe, _)) if universe.world().size() == 1 => Ok(None),
            Some((universe, threading)) if threading >= Threading::Serialized => {
                Ok(Some(Self(universe)))
            }
            _ => Err(Failure::Run(
                "this MPI library does not allow calls from more than one thread".into(),
            )),
        }
    }

    fn is_coordinator(&self) -> bool {
        self.0.world().rank() == 0
    }

    /// Sends the `sources` to the other ranks, and gives a box that has them evaluate `local`.
    pub fn spread<'a>(&self, sources: &[Source], local: &'a dyn ModularBox) -> Cluster<'a> {
        for source in sources {
            let text = Request::Text(source.text().into()).encode();
            self.servers().for_each(|rank| send(rank, &text));
        }
        Cluster::new(local, self.servers().collect())
    }

    fn servers(&self) -> std::ops::Range<i32> {
        1..self.0.world().size()
    }

    /// Runs `lead` on rank 0, and serves it on the others. Only rank 0 reads the input.
    pub fn run(
        self,
        problem: &Problem<'_>,
        lead: impl FnOnce(&Self) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        if !self.is_coordinator() {
            // Rank 0 would wait for ever for a server that has left.
            return server::serve(problem).map_err(|failure| self.abort(failure));
        }
        let outcome = lead(&self);
        // A rank may be in the middle of a long probe, and waiting for it would gain nothing.
        if let Err(failure @ Failure::Run(_)) = outcome {
            self.abort(failure);
        }
        self.servers()
            .for_each(|rank| send(rank, &Request::Stop.encode()));
        outcome
    }

    fn abort(&self, failure: Failure) -> ! {
        self.0.world().abort(failure.report().into())
    }
}

impl Drop for World {
    /// Leaving MPI in order waits for all ranks, and after a panic they wait for this one.
    fn drop(&mut self) {
        if std::thread::panicking() {
            let rank = self.0.world().rank();
            self.abort(Failure::Run(format!("rank {rank} has panicked")));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    /// The test starts itself on two ranks.
    #[test]
    fn a_panic_in_a_rank_ends_the_job() {
        if let Some(world) = World::join(false).unwrap() {
            assert!(world.is_coordinator(), "the server fails");
            transport::receive();
        }
        let output = Command::new("timeout")
            .args([
                "60",
                "mpirun",
                "--allow-run-as-root",
                "--oversubscribe",
                "-n",
                "2",
            ])
            .env("OMPI_MCA_btl", "self,vader")
            .arg(std::env::current_exe().unwrap())
            .args(["a_panic_in_a_rank_ends_the_job", "--nocapture"])
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("rank 1 has panicked"));
    }
}
