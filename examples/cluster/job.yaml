# Trains one model on four pods. Build the image from the Dockerfile, push it where your cluster can pull it, and name it
# below. Replace the claim with a ReadWriteMany volume that user 1000 can write.
apiVersion: v1
kind: Service
metadata:
  name: rwne
spec:
  clusterIP: None  # This gives each pod a name in DNS.
  publishNotReadyAddresses: true
  selector:
    job-name: rwne
---
apiVersion: batch/v1
kind: Job
metadata:
  name: rwne
spec:
  completionMode: Indexed  # A pod's JOB_COMPLETION_INDEX is its rank.
  completions: 4
  parallelism: 4
  backoffLimit: 40  # When one rank dies, all restart.
  template:
    spec:
      subdomain: rwne
      restartPolicy: OnFailure
      terminationGracePeriodSeconds: 300  # The time to save after SIGTERM.
      securityContext: {runAsNonRoot: true, fsGroup: 1000}
      containers:
        - name: rwne
          image: rwne:latest
          command: [rwne, train, --preset, fast, --graph, /data/edges.tsv, --out, /data/run, --resume]
          env:
            - {name: WORLD_SIZE, value: "4"}
            - {name: MASTER_ADDR, value: rwne-0.rwne}
            - {name: MASTER_PORT, value: "29500"}
          resources:
            limits: {cpu: "4", memory: 16Gi}
          volumeMounts:
            - {name: data, mountPath: /data}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: rwne-data}
