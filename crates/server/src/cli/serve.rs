//! `keywright serve`: start, run and stop.

use std::{env, sync::Arc};

use anyhow::Context;
use keywright_api::UNNAMED_USER;
use keywright_openapi::Note;
use keywright_rules::Catalogue;
use tokio::{
    signal::unix::{SignalKind, signal},
    sync::watch,
    task::JoinSet,
    time::timeout,
};
use url::Url;

use super::{listeners::Listeners, logging, serve_flags::ServeFlags, shell_word};
use crate::{
    access::{AccessControl, KeyHeaders},
    auth::{Auth, ForwardingProxies, OWNER, OwnTokens, User, session::SignInLink},
    guard::{Guard, Service},
    housekeeping,
    http::assets::Dashboard,
    metrics,
    notices::Notifier,
    rate_limit::{CompanyLimiter, SignInLimiter, TokenBuckets},
    relay,
    routes::{self, App, AppState},
    store::{STORE_DEADLINE, Setting, Store},
    terminal::print_line,
    usage::UsageLog,
};

pub async fn run(flags: ServeFlags, dashboard: Dashboard) -> anyhow::Result<()> {
    logging::start(flags.log_level, flags.log_format, flags.quiet);
    // The usual soft limit of 1,024 sockets is few enough for idle clients to use up.
    rlimit::increase_nofile_limit(u64::MAX).ok();

    let service = flags.guard.service()?;
    let catalogue = flags.catalogue.load_for(service.as_ref(), Note::log).await?;
    let upstream = flags.relay.upstream()?;
    let listeners = Listeners::bind(&flags, service.is_some()).await?;
    let url = flags.public_url.clone().unwrap_or(listeners.local_url()?);
    let keeps_keys = upstream.is_none();
    let wants_link = flags.link && keeps_keys;
    let data_flags = flags.data.to_shell_args()?;
    let guard_url = listeners.guard_url(&url)?;
    let app = build_state(flags, catalogue, dashboard, url.clone(), guard_url).await?;
    let router = match upstream {
        Some(upstream) => {
            tracing::info!("To sign in, open {url} and enter a Snappy API key");
            relay::router(app.clone(), upstream)
        }
        None => {
            app.store.ensure_a_company().await?;
            app.store.finish_upgrade().await?;
            report_unknown_scopes(&app).await?;
            report_unknown_companies(&app).await?;
            offer_links(&app.store, &url, &data_flags).await;
            routes::router(app.clone())
        }
    };

    let (mut terminate, mut interrupt) =
        (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    let (stop, stopped) = watch::channel(());
    let mut serving = JoinSet::new();
    for listener in listeners.own {
        print_line(format_args!("Keywright is listening on {}", listener.url()?))?;
        serving.spawn(listener.serve(router.clone(), stopped.clone()));
    }
    if let Some((listener, requests)) = listeners.metrics.zip(app.request_metrics.clone()) {
        print_line(format_args!("Metrics are at {}/metrics", listener.url()?))?;
        let router = metrics::router(requests, keeps_keys.then(|| app.store.clone()));
        serving.spawn(listener.serve(router, stopped.clone()));
    }
    if let Some(service) = service {
        report_if_down(&service).await;
        let guard = Guard::start(
            app.access.clone(),
            app.auth.clone(),
            app.request_metrics.clone(),
            service,
        );
        for listener in listeners.guard {
            print_line(format_args!("The guard is listening on {}", listener.url()?))?;
            serving.spawn(listener.serve(guard.clone(), stopped.clone()));
        }
    }
    if wants_link {
        print_link(&app.store, &url).await?;
    }

    tokio::select! {
        _ = terminate.recv() => {}
        _ = interrupt.recv() => {}
        () = housekeeping::run(&app.store, &app.usage) => {}
        () = app.notifier.run(), if keeps_keys => {}
    }
    tracing::info!("Stopping");
    drop(stop);
    serving.join_all().await;
    let last_writes = async {
        housekeeping::flush_usage(&app.store, &app.usage).await;
        app.store.close().await;
    };
    timeout(STORE_DEADLINE, last_writes).await.context("the database did not answer at shutdown")
}

async fn build_state(
    flags: ServeFlags,
    catalogue: Arc<Catalogue>,
    dashboard: Dashboard,
    url: Url,
    guard_url: Option<Url>,
) -> anyhow::Result<AppState> {
    let mailer = flags.notices.mailer(flags.public_url.as_ref())?;
    if mailer.is_some() && flags.public_url.is_none() {
        tracing::warn!(
            "links in mail will begin with {url}; if others cannot open that, set --public-url"
        );
    }
    let webhook = flags.notices.webhook()?;
    let backend_secret = flags.backend_secret()?;
    let mut store = flags.data.open().await?;
    store.has_webhook = webhook.is_some();
    let request_metrics = flags.metrics_listen.map(|_| Arc::default());
    let usage = Arc::new(UsageLog::new(request_metrics.clone()));
    let access = Arc::new(AccessControl {
        store: store.clone(),
        catalogue: catalogue.clone(),
        usage: usage.clone(),
        key_headers: KeyHeaders::new(&catalogue),
        buckets: TokenBuckets::default(),
        gate_company: flags.gate_company.clone(),
        allow_preflight: flags.guard.allow_preflight,
    });
    let auth = Auth {
        store: store.clone(),
        access: access.clone(),
        own_tokens: OwnTokens::new(&store.signing_key().await?)?,
        backend_secret,
        provider: flags.sign_in.provider()?,
        oidc: flags.sign_in.oidc(&url)?,
        claim_rules: flags.sign_in.claim_rules(),
        trusted_proxies: flags.tls.trusted_proxies()?,
        forwarding_proxies: ForwardingProxies(flags.trust_forwarded_for.clone()),
        public_url: flags.public_url.clone(),
    };
    Ok(Arc::new(App {
        policy: flags.policy(),
        guard_url,
        embed: flags.embed.settings(),
        catalogue,
        dashboard,
        access,
        auth: Arc::new(auth),
        notifier: Arc::new(Notifier { store: store.clone(), mailer, webhook, url: url.clone() }),
        usage,
        request_metrics,
        limiter: CompanyLimiter::new(flags.rate_limit),
        sign_in_limiter: SignInLimiter::default(),
        key_prefix: flags.key_prefix,
        url,
        accepts_mtls: flags.tls.accepts_mtls(),
        store,
    }))
}

async fn report_if_down(service: &Service) {
    if let Err(cause) = service.probe().await {
        tracing::warn!(%cause, "waiting for the service at {}; until it starts, callers get 502", service.url);
    }
}

async fn report_unknown_scopes(app: &App) -> anyhow::Result<()> {
    let holders = match app.store.keys_with_unknown_scopes(&app.catalogue).await? {
        0 => return Ok(()),
        1 => "1 active key has".to_owned(),
        count => format!("{count} active keys have"),
    };
    tracing::warn!("{holders} a scope that is not in the catalogue; such a scope opens nothing");
    Ok(())
}

/// Only a warning, since the company may be added while the server runs.
async fn report_unknown_companies(app: &App) -> anyhow::Result<()> {
    for (flag, id) in [
        ("--gate-company", &app.access.gate_company),
        ("--provider-company", &app.auth.claim_rules.company),
    ] {
        if let Some(id) = id
            && app.store.company(id).await?.is_none()
        {
            tracing::warn!(
                "{flag} names no company of `keywright company list`, so it lets nobody in"
            );
        }
    }
    Ok(())
}

/// Lets `keywright token --link` find this server, and logs the whole command.
async fn offer_links(store: &Store, url: &Url, data_flags: &str) {
    if let Err(error) = store.set(Setting::Address, url.as_str()).await {
        tracing::warn!(cause = %error, "cannot note this server's address");
    }
    let program = env::current_exe().ok().and_then(|path| shell_word(&path).ok());
    let program = program.as_deref().unwrap_or("keywright");
    tracing::info!("For a new sign-in link, run: {program} token --link {data_flags}");
}

async fn print_link(store: &Store, base: &Url) -> anyhow::Result<()> {
    let company = store.companies().await?.into_iter().next().context("there is no company")?;
    let name =
        store.setting(Setting::OperatorName).await?.unwrap_or_else(|| UNNAMED_USER.to_owned());
    let user = User::named(company.id, name, OWNER.to_owned());
    let link = SignInLink::new(user).issue(store, base).await?;
    Ok(print_line(format_args!("Sign in (the link works once): {link}"))?)
}
