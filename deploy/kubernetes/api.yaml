apiVersion: apps/v1
kind: Deployment
metadata: { name: api }
spec:
  replicas: 2
  selector: { matchLabels: { app: fluxfloor-api } }
  template:
    metadata:
      labels: { app: fluxfloor-api }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "3000" }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 35
      securityContext: { runAsNonRoot: true, fsGroup: 1000 }
      containers:
        - name: api
          image: fluxfloor
          command: [fluxfloor, api]
          env:
            - { name: HOST, value: "0.0.0.0" }
            - name: FLUXFLOOR_SERVICE_TOKEN
              valueFrom: { secretKeyRef: { name: fluxfloor, key: FLUXFLOOR_SERVICE_TOKEN } }
            - name: REDIS_PASSWORD
              valueFrom: { secretKeyRef: { name: fluxfloor, key: REDIS_PASSWORD } }
            - { name: REDIS_URL, value: "redis://:$(REDIS_PASSWORD)@redis:6379" }
            - { name: FLUXFLOOR_RESULTS_ADDRESS, value: "results:50051" }
            - { name: PORT, value: "3000" }
            - name: FLUXFLOOR_API_TOKENS
              valueFrom: { secretKeyRef: { name: fluxfloor, key: FLUXFLOOR_API_TOKENS } }
            - name: FLUXFLOOR_READ_TOKENS
              valueFrom: { secretKeyRef: { name: fluxfloor, key: FLUXFLOOR_READ_TOKENS, optional: true } }
            - { name: FLUXFLOOR_PRIVATE_METRICS, value: "true" }
            # Shorter than any common ingress or load balancer waits for an answer.
            - { name: FLUXFLOOR_ANALYSIS_WAIT_SECONDS, value: "20" }
          ports: [{ name: http, containerPort: 3000 }]
          startupProbe: { httpGet: { path: /healthz, port: http }, periodSeconds: 2, failureThreshold: 150 }
          livenessProbe: { httpGet: { path: /healthz, port: http }, timeoutSeconds: 10 }
          # Without the queue an API still serves results, so the probe leaves it out.
          readinessProbe: { httpGet: { path: /readyz/store, port: http }, timeoutSeconds: 8 }
          resources:
            # The memory limit leaves room to import an upload of the largest size.
            requests: { cpu: "0.25", memory: 256Mi }
            limits: { cpu: "2", memory: 6Gi }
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
metadata: { name: api }
spec:
  selector: { app: fluxfloor-api }
  ports: [{ port: 3000 }]
