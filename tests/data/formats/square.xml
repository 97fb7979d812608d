<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
  <meta><unit>MBITPERSEC</unit></meta>
  <networkStructure>
    <nodes coordinatesType="geographical">
      <node id="Bern"><coordinates><x>7.45</x><y>46.95</y></coordinates></node>
      <node id="Zürich"><coordinates><x>8.54</x><y>47.38</y></coordinates></node>
      <node id="Lyon"><coordinates><x>4.84</x><y>45.76</y></coordinates></node>
      <node id="Nantes"><coordinates><x>-1.55</x><y>47.22</y></coordinates></node>
    </nodes>
    <links>
      <link id="L1">
        <source>Bern</source><target>Zürich</target>
        <preInstalledModule><capacity>10000</capacity><cost>0</cost></preInstalledModule>
      </link>
      <link id="L2">
        <source>Zürich</source><target>Lyon</target>
        <additionalModules>
          <addModule><capacity>2500</capacity><cost>1</cost></addModule>
          <addModule><capacity>10000</capacity><cost>3</cost></addModule>
        </additionalModules>
      </link>
      <link id="L3">
        <source>Lyon</source><target>Nantes</target>
        <preInstalledModule><capacity>622.08</capacity><cost>0</cost></preInstalledModule>
      </link>
      <link id="L4">
        <preInstalledModule><cost>0</cost><capacity>10000</capacity></preInstalledModule>
        <target>Bern</target><source>Nantes</source>
      </link>
    </links>
  </networkStructure>
  <demands>
    <demand id="D1">
      <source>Bern</source><target>Lyon</target><demandValue> 1500.0 </demandValue>
    </demand>
    <demand id="D2">
      <source>Nantes</source><target>Zürich</target>
      <routingUnit>5</routingUnit><demandValue>0.5</demandValue><maxPathLength>2</maxPathLength>
    </demand>
  </demands>
</network>
