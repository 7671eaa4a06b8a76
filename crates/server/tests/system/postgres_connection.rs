//! The ways to reach PostgreSQL: over TLS, through PgBouncer, and with few rights.

use std::{fs, os::unix::process::CommandExt, process::Command};

use crate::{
    programs::{Cluster, Daemon, free_port},
    support::{Data, keywright, pki::Authority, text},
};

#[tokio::test]
async fn a_url_gets_the_protection_that_psql_gives_it_or_is_refused_by_name() {
    let (cluster, data) = Cluster::with_database().await;
    let [ours, certificate, key] = Authority::new("Ours").write_files(&data);
    let others = Data::sqlite();
    let [other, ..] = Authority::new("Other").write_files(&others);
    let port = cluster.restart_with_tls(&certificate, &key);
    let home_with_other = others.path("home").display().to_string();
    fs::create_dir_all(others.path("home/.postgresql")).unwrap();
    fs::copy(&other, others.path("home/.postgresql/root.crt")).unwrap();

    let run = |mut program: Command, host: &str, query: &str, variable: (&str, &str)| {
        let url = format!("postgres://keywright@{host}:{port}/postgres?{query}");
        program.arg(url).env("HOME", data.path("")).env(variable.0, variable.1).output().unwrap()
    };
    let (address, none, untrusted) = ("127.0.0.1", ("UNUSED", ""), Some("no trusted CA"));
    for (host, query, variable, complaint) in [
        (address, "sslmode=require&connect_timeout=9&channel_binding=prefer".into(), none, None),
        (address, format!("sslmode=verify-full&sslrootcert={ours}"), none, None),
        ("localhost", format!("sslmode=require&sslrootcert={ours}"), none, None),
        (
            "localhost",
            format!("sslmode=verify-full&sslrootcert={ours}"),
            none,
            Some("not valid for name"),
        ),
        (address, format!("sslmode=require&sslrootcert={other}"), none, untrusted),
        (address, format!("ssl=true&sslrootcert={other}"), none, untrusted),
        (
            address,
            format!("sslmode=verify-ca&sslrootcert={other}"),
            ("SSL_CERT_FILE", &ours),
            untrusted,
        ),
        (address, "sslmode=require".into(), ("PGSSLROOTCERT", &other), untrusted),
        (address, "sslmode=require".into(), ("HOME", &home_with_other), untrusted),
        (address, "sslmode=verify-ca".into(), none, Some("needs sslrootcert")),
        (address, "sslmode=verify-full".into(), none, untrusted),
        (address, "channel_binding=require".into(), none, Some("channel_binding")),
        (address, String::new(), ("PGCHANNELBINDING", "require"), Some("PGCHANNELBINDING")),
        (address, String::new(), ("PGSSLMODE", "verify_full"), Some("PGSSLMODE")),
        (address, "gssencmode=require".into(), none, Some("gssencmode")),
        (address, "ssl_mode=verify-full".into(), none, Some("ssl_mode")),
    ] {
        let mut ours = keywright();
        ours.args(["company", "list", "--database-url"]);
        let output = run(ours, host, &query, variable);
        let said = text(&output.stderr);
        assert_eq!(output.status.success(), complaint.is_none(), "{query} {variable:?}: {said}");
        assert!(said.contains(complaint.unwrap_or_default()), "{query} {variable:?}: {said}");

        let mut psql = Command::new("psql");
        psql.args(["--no-psqlrc", "--command", "SELECT 1"]);
        let connects = run(psql, host, &query, variable).status.success();
        assert_eq!(connects, complaint.is_none(), "psql, {query} {variable:?}");
    }

    for query in ["sslmode=verify-full", "sslrootcert=system"] {
        let mut with_system_roots = keywright();
        with_system_roots.args(["company", "list", "--database-url"]);
        assert!(run(with_system_roots, address, query, ("SSL_CERT_FILE", &ours)).status.success());
    }
}

#[tokio::test]
async fn pgbouncer_works_with_the_setting_that_the_error_names() {
    const SETTING: &str = "ignore_startup_parameters = extra_float_digits";
    let (cluster, _) = Cluster::with_database().await;
    let folder = cluster.folder.path();
    fs::write(folder.join("users"), r#""keywright" """#).unwrap();
    let pooled = async |setting: &str| {
        let (port, host) = (free_port(), folder.display());
        let config = format!(
            "[databases]\n* = host={host}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\n\
             unix_socket_dir =\nauth_type = trust\nauth_file = users\n{setting}"
        );
        fs::write(folder.join("pgbouncer.ini"), config).unwrap();
        let mut pgbouncer = Command::new("pgbouncer");
        pgbouncer.arg("pgbouncer.ini").current_dir(folder).uid(cluster.owner());
        let daemon = Daemon::start(&mut pgbouncer, port).await;
        (daemon, Data::at(format!("postgres://keywright@127.0.0.1:{port}/postgres")))
    };
    let (_as_it_comes, data) = pooled("").await;
    assert!(data.fail(&["company", "list"]).contains(SETTING));

    let (_set, data) = pooled(SETTING).await;
    let server = data.serve(&[]);
    server.holder_of(&server.owner().create_named("a").await).verify("").await.expect(200);
}

#[tokio::test]
async fn a_refused_connection_ends_with_the_reason_that_postgres_gave() {
    let (_cluster, owners) = Cluster::with_database().await;
    let data = Data::at(owners.postgres_url.as_ref().unwrap().replace("keywright@", "typo@"));
    let said = data.fail(&["company", "list"]);
    assert!(said.trim_end().ends_with(r#"role "typo" does not exist"#), "{said}");
}

#[tokio::test]
async fn a_role_that_cannot_make_tables_runs_a_migrated_database() {
    let (_cluster, owners) = Cluster::with_database().await;
    owners.sql("CREATE ROLE app LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC").await;
    let data = Data::at(owners.postgres_url.as_ref().unwrap().replace("keywright@", "app@"));
    assert!(data.fail(&["token"]).contains("once as their owner"));

    owners.run(&["company", "list"]);
    owners.sql("GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO app").await;
    let server = data.serve(&[]);
    server.holder_of(&server.owner().create_named("a").await).verify("").await.expect(200);
}
