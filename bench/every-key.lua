-- For wrk: requests one path with each of N keys in turn, in a scattered order.
-- The secret of key number i is i in 24 hex digits.
local requests, count, at = {}, 0, 0

function init(args)
  count = tonumber(args[1])
  for i = 0, count - 1 do
    requests[i] = wrk.format(nil, nil, { ["X-Api-Key"] = string.format("%024x", i) })
  end
end

function request()
  -- A prime step visits every key.
  at = (at + 7919) % count
  return requests[at]
end

function done(summary, latency)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.status + errors.timeout
  local per_second = summary.requests / summary.duration * 1e6
  print(string.format('{"perSecond": %f, "p99": %f, "failed": %d}', per_second, latency:percentile(99) / 1000, failed))
end
