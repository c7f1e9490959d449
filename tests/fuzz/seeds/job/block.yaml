---
game:
  name: efg
  path: &file "a \"game\".efg"
blueprint:
  kind: plan
  path: *file
subgames:
  depth: 2
solver: {max_seconds: ~, max_iterations: 2e5}
output: !!binary "/w=="
