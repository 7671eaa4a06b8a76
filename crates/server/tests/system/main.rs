//! The binary together with other real programs, which `scripts/setup` installs.

#![cfg(test)]

#[path = "../support/mod.rs"]
mod support;

mod caddy;
mod certificates;
mod container;
mod differential;
#[cfg(target_os = "linux")]
mod full_disk;
mod gate;
mod gateways;
mod metrics;
mod nginx;
mod openapi;
mod postgres;
mod postgres_connection;
mod programs;
mod traffic;
