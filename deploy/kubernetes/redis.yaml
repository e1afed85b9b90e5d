apiVersion: apps/v1
kind: StatefulSet
metadata: { name: redis }
spec:
  serviceName: redis
  selector: { matchLabels: { app: fluxfloor-redis } }
  template:
    metadata: { labels: { app: fluxfloor-redis } }
    spec:
      automountServiceAccountToken: false
      securityContext: { runAsUser: 999, runAsGroup: 999, fsGroup: 999, fsGroupChangePolicy: OnRootMismatch }
      containers:
        - name: redis
          image: redis:7
          args: [--appendonly, "yes", --maxmemory-policy, noeviction, --requirepass, "$(REDISCLI_AUTH)"]
          env:
            - name: REDISCLI_AUTH
              valueFrom: { secretKeyRef: { name: fluxfloor, key: REDIS_PASSWORD } }
          ports: [{ containerPort: 6379 }]
          livenessProbe: { tcpSocket: { port: 6379 }, initialDelaySeconds: 60 }
          readinessProbe:
            exec: { command: [sh, -c, redis-cli ping | grep -q PONG] }
            timeoutSeconds: 5
          resources:
            requests: { cpu: "0.1", memory: 128Mi }
            limits: { cpu: "1", memory: 1Gi }
          volumeMounts: [{ name: data, mountPath: /data }]
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: 2Gi } }
---
apiVersion: v1
kind: Service
metadata: { name: redis }
spec:
  selector: { app: fluxfloor-redis }
  ports: [{ port: 6379 }]
