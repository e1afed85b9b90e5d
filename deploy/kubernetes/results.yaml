apiVersion: apps/v1
kind: Deployment
metadata: { name: results }
spec:
  replicas: 2
  selector: { matchLabels: { app: fluxfloor-results } }
  template:
    metadata:
      labels: { app: fluxfloor-results }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "9464" }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 35
      securityContext: { runAsNonRoot: true, fsGroup: 1000 }
      containers:
        - name: results
          image: fluxfloor
          command: [fluxfloor, results]
          env:
            - { name: HOST, value: "0.0.0.0" }
            - name: FLUXFLOOR_SERVICE_TOKEN
              valueFrom: { secretKeyRef: { name: fluxfloor, key: FLUXFLOOR_SERVICE_TOKEN } }
            - name: POSTGRES_PASSWORD
              valueFrom: { secretKeyRef: { name: fluxfloor, key: POSTGRES_PASSWORD } }
            - { name: DATABASE_URL, value: "postgresql://fluxfloor:$(POSTGRES_PASSWORD)@postgres:5432/fluxfloor" }
            - { name: FLUXFLOOR_RESULTS_LISTEN, value: "0.0.0.0:50051" }
            # 80% of the volume in postgres.yaml.
            - { name: FLUXFLOOR_MAX_STORE_BYTES, value: "85000000000" }
            - { name: FLUXFLOOR_METRICS_PORT, value: "9464" }
          ports: [{ name: http, containerPort: 9464 }, { name: grpc, containerPort: 50051 }]
          startupProbe: { httpGet: { path: /healthz, port: http }, periodSeconds: 2, failureThreshold: 150 }
          livenessProbe: { httpGet: { path: /healthz, port: http }, timeoutSeconds: 10 }
          readinessProbe: { httpGet: { path: /readyz, port: http }, timeoutSeconds: 8 }
          resources:
            # The memory limit leaves room for a sweep of FLUXFLOOR_MAX_TERMS in a single cell.
            requests: { cpu: "0.5", memory: 1Gi }
            limits: { cpu: "2", memory: 14Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
---
apiVersion: v1
kind: Service
metadata: { name: results }
spec:
  # Headless, so that clients learn each replica's address and take them in turn.
  clusterIP: None
  selector: { app: fluxfloor-results }
  ports: [{ port: 50051 }]
