# What a Prometheus in the Kubernetes cluster needs, to merge into its own configuration.
# It takes the place of a job that goes by the pods' annotations, which would send no token.
rule_files: [alerts.yml]

scrape_configs:
  - job_name: fluxfloor
    # The API asks for a token, and the other services ignore it. Give one that may only read.
    authorization: { credentials_file: /etc/prometheus/fluxfloor-token }
    kubernetes_sd_configs: [{ role: pod, namespaces: { names: [fluxfloor] } }]
    relabel_configs:
      - { action: keep, source_labels: [__meta_kubernetes_pod_container_port_name], regex: http }
