apiVersion: apps/v1
kind: Deployment
metadata: { name: worker }
spec:
  # worker-scaling.yaml sets the number of replicas.
  selector: { matchLabels: { app: fluxfloor-worker } }
  template:
    metadata:
      labels: { app: fluxfloor-worker }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "9464" }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 35
      securityContext: { runAsNonRoot: true, fsGroup: 1000 }
      containers:
        - name: worker
          image: fluxfloor
          command: [fluxfloor, worker]
          env:
            - { name: HOST, value: "0.0.0.0" }
            - name: FLUXFLOOR_SERVICE_TOKEN
              valueFrom: { secretKeyRef: { name: fluxfloor, key: FLUXFLOOR_SERVICE_TOKEN } }
            - name: REDIS_PASSWORD
              valueFrom: { secretKeyRef: { name: fluxfloor, key: REDIS_PASSWORD } }
            - { name: REDIS_URL, value: "redis://:$(REDIS_PASSWORD)@redis:6379" }
            - { name: FLUXFLOOR_RESULTS_ADDRESS, value: "results:50051" }
            - { name: FLUXFLOOR_METRICS_PORT, value: "9464" }
            - name: FLUXFLOOR_THREADS
              valueFrom: { resourceFieldRef: { resource: limits.cpu } }
          ports: [{ name: http, containerPort: 9464 }]
          startupProbe: { httpGet: { path: /healthz, port: http }, periodSeconds: 2, failureThreshold: 150 }
          livenessProbe: { httpGet: { path: /healthz, port: http }, timeoutSeconds: 10 }
          readinessProbe: { httpGet: { path: /readyz, port: http }, timeoutSeconds: 8 }
          resources:
            # The memory limit leaves room to prepare a basis of FLUXFLOOR_MAX_BASIS_PIXELS.
            requests: { cpu: "4", memory: 2Gi }
            limits: { cpu: "4", memory: 10Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
            - { name: cache, mountPath: /var/cache/fluxfloor }
      volumes:
        - { name: tmp, emptyDir: {} }
        - { name: cache, emptyDir: { sizeLimit: 10Gi } }
