<?xml version="1.0" encoding="UTF-8"?>
<solution xmlns="http://sndlib.zib.de/solution" version="1.0">
  <demandRoutings state="NOS">
    <demandRouting demandId="D1">
      <flowPath>
        <flowPathValue>1500</flowPathValue>
        <routingPath><linkId>L1</linkId><linkId>L2</linkId></routingPath>
      </flowPath>
    </demandRouting>
    <demandRouting demandId="D2">
      <flowPath>
        <flowPathValue>0.5</flowPathValue>
        <routingPath><linkId>L1</linkId><linkId>L4</linkId></routingPath>
      </flowPath>
    </demandRouting>
  </demandRoutings>
  <demandRoutings state="L1">
    <demandRouting demandId="D1">
      <flowPath>
        <flowPathValue>1500</flowPathValue>
        <routingPath><linkId>L4</linkId><linkId>L3</linkId></routingPath>
      </flowPath>
    </demandRouting>
  </demandRoutings>
</solution>
