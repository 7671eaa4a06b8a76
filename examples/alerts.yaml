# Prometheus rules for `keywright serve --metrics-listen`.
groups:
  - name: keywright
    rules:
      - alert: KeyExpiresSoon
        expr: min(keywright_soonest_expiry_timestamp_seconds) - time() < 3 * 86400
        annotations:
          summary: An API key without a replacement expires within three days.
      - alert: NoticesAreStuck
        expr: max by (channel) (keywright_undelivered_notices) > 0
        for: 30m
        annotations:
          summary: Keywright cannot deliver its notices by {{ $labels.channel }}.
