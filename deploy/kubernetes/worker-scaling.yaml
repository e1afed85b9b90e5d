# Needs KEDA, and a Prometheus that scrapes the API.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata: { name: worker }
spec:
  scaleTargetRef: { name: worker }
  minReplicaCount: 1
  maxReplicaCount: 16
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus.monitoring:9090
        # Every API replica reports the one queue, so their largest count is taken.
        query: sum(max by (state) (fluxfloor_queue_jobs))
        threshold: "8"
