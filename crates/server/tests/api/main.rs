//! The binary, from outside. `scripts/test` runs these on SQLite and again on PostgreSQL.

#![cfg(test)]

#[path = "../support/mod.rs"]
mod support;

mod activity;
mod addresses;
mod attempts;
mod audit;
mod callers;
mod catalogue;
mod check;
mod client;
mod commands;
mod company_sign_in;
mod customer_sessions;
mod customers;
mod derived_scopes;
mod descendants;
mod discovery;
mod embed;
mod faults;
mod first_run;
mod formats;
mod gate;
mod gateways;
mod guard;
mod identify;
mod import;
mod key_management;
mod key_records;
mod keys;
mod leaks;
mod limits;
mod mail;
mod mock_provider;
mod mtls;
mod notices;
mod oidc;
mod people;
mod prefixes;
mod provider_recipes;
mod races;
mod rate_limits;
mod relay;
mod relay_versions;
mod released;
mod released_client;
mod released_flags;
mod released_openapi;
mod replacement;
mod restricted_keys;
mod rotate;
mod sessions;
mod verify;
