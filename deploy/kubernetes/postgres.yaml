apiVersion: apps/v1
kind: StatefulSet
metadata: { name: postgres }
spec:
  serviceName: postgres
  selector: { matchLabels: { app: fluxfloor-postgres } }
  template:
    metadata: { labels: { app: fluxfloor-postgres } }
    spec:
      automountServiceAccountToken: false
      securityContext: { runAsUser: 999, runAsGroup: 999, fsGroup: 999, fsGroupChangePolicy: OnRootMismatch }
      containers:
        - name: postgres
          image: postgres:18
          env:
            - { name: POSTGRES_USER, value: "fluxfloor" }
            - { name: POSTGRES_DB, value: "fluxfloor" }
            - name: POSTGRES_PASSWORD
              valueFrom: { secretKeyRef: { name: fluxfloor, key: POSTGRES_PASSWORD } }
          ports: [{ containerPort: 5432 }]
          livenessProbe: { tcpSocket: { port: 5432 }, initialDelaySeconds: 60 }
          readinessProbe:
            exec: { command: [pg_isready, --host=127.0.0.1, --username=fluxfloor] }
            timeoutSeconds: 5
          resources:
            requests: { cpu: "0.5", memory: 1Gi }
            limits: { cpu: "4", memory: 4Gi }
          volumeMounts: [{ name: data, mountPath: /var/lib/postgresql }]
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: 100Gi } }
---
apiVersion: v1
kind: Service
metadata: { name: postgres }
spec:
  selector: { app: fluxfloor-postgres }
  ports: [{ port: 5432 }]
